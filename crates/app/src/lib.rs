//! The app: a page on the loopback address, on which each change of a study is solved at once.
//!
//! ```
//! let app = pmedian_app::App::bind(None, 0)?;
//! assert!(app.address().starts_with("http://127.0.0.1:"));
//! // `app.serve()` would answer until the user quits.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The browser holds the study, as options and the numbers of files, and sends all of it with each
//! solve. The server holds the files and each tab's latest answer. The routes between the two are
//! private, and change with any release.

mod assets;
mod catalogue;
mod compare;
mod download;
mod edit;
mod files;
mod guard;
mod job;
mod labels;
mod message;
mod routes;
mod solve;
mod study;
mod tab;
mod versus;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::Arc;
use std::thread;

use tiny_http::Server;

use crate::files::Files;
use crate::guard::Guard;
use crate::study::Opened;
use crate::tab::Tabs;

/// A server that has its port, and has not yet answered.
pub struct App(Arc<State>);

struct State {
    server: Server,
    guard: Guard,
    files: Files,
    tabs: Tabs,
    /// What the app was started with.
    opened: Option<Opened>,
}

impl App {
    /// Listens on this port of the loopback address, or on any free one if it is 0. The page
    /// starts with `study`, which is a study file or a file of demand.
    ///
    /// # Errors
    /// If the study cannot be read, or the port is taken.
    pub fn bind(study: Option<&Path>, port: u16) -> io::Result<Self> {
        let files = Files::with_example();
        let opened = study.map(|path| Opened::from_disk(path, &files)).transpose();
        let opened = opened.map_err(io::Error::other)?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot listen on port {port}: {error}"))
        })?;
        // Connections inherit this. Without it, the end of a reply may wait 40 ms.
        socket2::SockRef::from(&listener).set_tcp_nodelay(true)?;
        let guard = Guard::new(listener.local_addr()?.port())?;
        let server = Server::from_listener(listener, None).map_err(io::Error::other)?;
        Ok(Self(Arc::new(State { server, guard, files, tabs: Tabs::default(), opened })))
    }

    /// The page's address. It holds the token that every request needs, so keep it private.
    pub fn address(&self) -> String {
        self.0.guard.address()
    }

    /// Answers requests until the user quits from the page.
    pub fn serve(self) {
        for request in self.0.server.incoming_requests() {
            let state = self.0.clone();
            // If no thread can start, the request is dropped, which answers it with status 500.
            let _ = thread::Builder::new().spawn(move || routes::answer(&state, request));
        }
        self.0.tabs.close_all();
    }
}
