//! `pmedian app`, started for one test, and a plain client that talks to it alone.

use std::cell::Cell;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpStream};
use std::process::Child;

use serde_json::{Value, json};

use crate::support::Folder;

pub(crate) struct Served {
    pub(crate) process: Child,
    pub(crate) address: String,
    pub(crate) port: u16,
    pub(crate) token: String,
    turn: Cell<u64>,
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) head: String,
    pub(crate) body: Vec<u8>,
}

impl Reply {
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        let text = String::from_utf8_lossy(&self.body);
        serde_json::from_str(&text).expect(&text)
    }
}

impl Served {
    pub(crate) fn start(folder: &Folder, arguments: &str) -> Self {
        let mut process = folder.command(&format!("app --no-open {arguments}")).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim().to_owned();
        let rest = address.strip_prefix("http://127.0.0.1:").expect("it prints its address");
        let (port, token) = rest.trim_end_matches('/').split_once('/').unwrap();
        let (port, token) = (port.parse().unwrap(), token.to_owned());
        Self { process, address, port, token, turn: Cell::new(0) }
    }

    /// Sends a request whose first line and headers are exactly these.
    pub(crate) fn send(&self, line: &str, headers: &[&str], body: &[u8]) -> Reply {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
        let head = format!("{line} HTTP/1.1\r\n{headers}Connection: close\r\n\r\n");
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        stream.shutdown(Shutdown::Write).unwrap();
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let body = bytes.split_off(bytes.windows(4).position(|it| it == b"\r\n\r\n").unwrap() + 4);
        let head = String::from_utf8(bytes).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body }
    }

    pub(crate) fn host(&self) -> String {
        format!("Host: 127.0.0.1:{}", self.port)
    }

    pub(crate) fn post(&self, route: &str, name: &str, body: &[u8]) -> Reply {
        let (length, name) =
            (format!("Content-Length: {}", body.len()), format!("File-Name: {name:?}"));
        self.send(&format!("POST /{}/{route}", self.token), &[&self.host(), &length, &name], body)
    }

    pub(crate) fn upload(&self, name: &str, bytes: &[u8]) -> Value {
        self.post("upload", name, bytes).json()
    }

    /// In the tab "first", unless another is given.
    pub(crate) fn call(&self, ask: &str, mut given: Value) -> Reply {
        given["ask"] = json!(ask);
        given["tab"] = given.get("tab").map_or(json!("first"), Value::clone);
        self.post("call", "", given.to_string().as_bytes())
    }

    pub(crate) fn next_turn(&self) -> u64 {
        self.turn.set(self.turn.get() + 1);
        self.turn.get()
    }

    /// The latest of each kind of news, from the first until the solve is done.
    pub(crate) fn follow(&self, tab: &str, turn: u64, mut all: Value) -> Value {
        while all["done"] == false {
            let news = self.call("news", json!({"tab": tab, "turn": turn})).json();
            let told = news.as_object().unwrap().iter().filter(|(_, value)| !value.is_null());
            told.for_each(|(key, value)| all[key] = value.clone());
        }
        all
    }

    pub(crate) fn solve(&self, options: &Value) -> Value {
        let turn = self.next_turn();
        self.follow(
            "first",
            turn,
            self.call("solve", json!({"turn": turn, "options": options})).json(),
        )
    }

    pub(crate) fn download(&self, news: &Value, name: &str) -> Reply {
        self.call("download", json!({"shown": news["view"]["number"], "name": name}))
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
