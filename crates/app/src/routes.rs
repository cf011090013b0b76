//! From a request to its reply. The types of `web/server.js` say the same as those here.

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::Arc;

use pmedian_formats::Preview;
use pmedian_scenario::Error;
use serde::{Deserialize, Serialize};
use serde_json::json;
use tiny_http::{Header, Method, Request, Response};

use crate::edit::Edit;
use crate::files::{FileId, Files};
use crate::guard::{HEADERS, header};
use crate::job::News;
use crate::message::Message;
use crate::solve::{Rows, Solve};
use crate::study::{Opened, Options, Study};
use crate::versus::Drag;
use crate::{State, assets, catalogue, compare, download, study};

/// The most bytes of any request but an upload.
const MOST_BYTES: usize = 4 << 20;

#[derive(Deserialize)]
struct Call {
    tab: String,
    #[serde(flatten)]
    ask: Ask,
}

/// `shown` is the number of the answer on the screen.
#[derive(Deserialize)]
#[serde(tag = "ask", rename_all = "lowercase")]
enum Ask {
    Start,
    Open { files: Vec<FileId> },
    Peek { file: FileId, sheet: Option<String>, options: Options },
    Solve { turn: u64, shown: Option<u64>, options: Options },
    Compare { turn: u64, shown: Option<u64>, study: Study },
    News { turn: u64 },
    Stop { turn: u64 },
    Drag { shown: u64, drag: Drag },
    Edit { shown: u64, edit: Edit, options: Options },
    Download { shown: Option<u64>, name: String },
    Save { study: Study },
    Close,
}

struct Reply {
    status: u16,
    kind: &'static str,
    body: Vec<u8>,
}

impl Reply {
    fn json(value: impl Serialize) -> Self {
        let body = serde_json::to_vec(&value).expect("every key is text or a number");
        Self { status: 200, kind: "application/json", body }
    }

    fn file(body: Vec<u8>) -> Self {
        Self { status: 200, kind: "application/octet-stream", body }
    }

    /// An answer like any other, since the fault is in the study and not in the request.
    fn refusal(error: Error) -> Self {
        Self::json(json!({"refused": Message::from(&error)}))
    }

    fn fault(status: u16, words: &str) -> Self {
        Self { status, kind: "text/plain; charset=utf-8", body: words.into() }
    }
}

pub(crate) fn answer(state: &Arc<State>, mut request: Request) {
    let (route, method) = (state.guard.admit(&request), request.method().clone());
    let is_quit = method == Method::Post && route.as_deref() == Some("quit");
    let Reply { status, kind, body } = match (method, route.as_deref()) {
        (_, None) => Reply::fault(403, "Open the whole address that `pmedian app` printed."),
        (Method::Get, Some(name)) => match assets::asset(name) {
            Some((kind, text)) => Reply { status: 200, kind, body: text.into() },
            None => Reply::fault(404, "There is no such page."),
        },
        (Method::Post, Some("upload")) => upload(state, &mut request),
        (Method::Post, Some("call")) => call(state, &mut request),
        _ if is_quit => Reply::json(()),
        _ => Reply::fault(404, "There is no such page."),
    };
    let headers = HEADERS.into_iter().chain([("Content-Type", kind)]);
    let headers = headers.filter_map(|(name, value)| Header::from_bytes(name, value).ok());
    let response = Response::from_data(body).with_status_code(status);
    let response = headers.fold(response, Response::with_header).with_chunked_threshold(usize::MAX);
    // A tab that has closed needs no reply.
    let _ = request.respond(response);
    if is_quit {
        state.server.unblock();
    }
}

fn upload(state: &State, request: &mut Request) -> Reply {
    // A header is ASCII, so the name is a string of JSON.
    let name = header(request, "File-Name").and_then(|it| serde_json::from_str::<String>(it).ok());
    let Some((name, size)) = name.zip(request.body_length()) else {
        return Reply::fault(400, "An upload needs its name and its length.");
    };
    if let Err(error) = Files::check_size(&name, size) {
        return Reply { status: 413, ..Reply::refusal(error) };
    }
    state.files.upload(&name, size, request.as_reader()).map_or_else(Reply::refusal, Reply::json)
}

fn call(state: &Arc<State>, request: &mut Request) -> Reply {
    let Some(size) = request.body_length().filter(|&size| size <= MOST_BYTES) else {
        return Reply::fault(413, "The request is too large.");
    };
    let mut body = Vec::new();
    let read = request.as_reader().take(size as u64).read_to_end(&mut body);
    match read.and_then(|_| Ok(serde_json::from_slice(&body)?)) {
        Ok(call) => reply(state, call).unwrap_or_else(Reply::refusal),
        Err(error) => Reply::fault(400, &format!("The request is not understood: {error}.")),
    }
}

fn reply(state: &Arc<State>, Call { tab: name, ask }: Call) -> Result<Reply, Error> {
    let (tab, files) = (state.tabs.get(&name), &state.files);
    let (own_tab, own_state) = (tab.clone(), state.clone());
    let news = |turn| {
        let job = Some(tab.job()).filter(|job| job.turn == turn);
        Reply::json(job.map_or_else(News::none, |job| job.news()))
    };
    Ok(match ask {
        Ask::Start => Reply::json(json!({
            "controls": catalogue::controls(),
            "example": BTreeMap::from_iter(Files::example()),
            "opened": state.opened,
        })),
        Ask::Open { files: uploads } => Reply::json(Opened::from_uploads(&uploads, files)?),
        Ask::Peek { file, sheet, options } => {
            let reading = study::request(&options, files)?.unchecked_task()?.settings.reading;
            Reply::json(Rows::from(Preview::read(&files.get(&file)?, sheet.as_deref(), &reading)?))
        }
        Ask::Solve { turn, shown, options } => {
            if let Some(job) = tab.begin(turn, shown, Some(&options)) {
                job.start(move |job| {
                    Solve { tab: &own_tab, job, files: &own_state.files, options: &options }.run()
                });
            }
            news(turn)
        }
        Ask::Compare { turn, shown, study } => {
            if let Some(job) = tab.begin(turn, shown, None) {
                job.start(move |job| compare::run(&own_tab, job, &own_state.files, &study));
            }
            news(turn)
        }
        Ask::News { turn } => news(turn),
        Ask::Stop { turn } => {
            tab.stop(turn);
            Reply::json(())
        }
        Ask::Drag { shown, drag } => Reply::json(drag.cost(&*tab.shown(shown)?)?),
        Ask::Edit { shown, edit, options } => {
            Reply::json(edit.apply(&*tab.shown(shown)?, options, files)?)
        }
        Ask::Download { shown: Some(shown), name } => {
            Reply::file(download::of_plan(&*tab.shown(shown)?, &name)?)
        }
        Ask::Download { shown: None, name } => Reply::file(download::of_comparison(&tab, &name)?),
        Ask::Save { study } => Reply::file(study.save(files)?),
        Ask::Close => {
            state.tabs.close(&name);
            Reply::json(())
        }
    })
}
