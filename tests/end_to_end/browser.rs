//! Drives headless Chromium through its DevTools protocol, over a pipe.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::support::Folder;

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --remote-debugging-pipe \
    --window-size=1200,1200";

pub(crate) struct Browser {
    process: Child,
    replies: BufReader<ChildStdout>,
    session: Option<Value>,
    calls: u64,
    events: Vec<Value>,
}

impl Browser {
    /// Opens a page of the folder, and waits until it has loaded.
    pub(crate) fn open(folder: &Folder, page: &str) -> Self {
        let program = std::env::var_os("CHROMIUM").unwrap_or("chromium".into());
        // Chromium will not start its sandbox as root.
        let root = folder.path("").metadata().unwrap().uid() == 0;
        let mut process = Command::new("sh")
            // It reads commands on descriptor 3 and replies on 4.
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#])
            .arg(program)
            .args(FLAGS.split_whitespace().chain(root.then_some("--no-sandbox")))
            .arg(format!("--user-data-dir={}", folder.path("profile").display()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        let mut browser = Self { process, replies, session: None, calls: 0, events: Vec::new() };
        let target = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        let url = format!("file://{}", folder.path(page).display());
        browser.call("Page.navigate", json!({"url": url}));
        browser.evaluate("document.readyState == 'complete' || new Promise((go) => onload = go)");
        browser
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method, "params": params});
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        write!(self.process.stdin.as_mut().unwrap(), "{request}\0").expect("chromium is running");
        loop {
            let mut bytes = Vec::new();
            self.replies.read_until(0, &mut bytes).unwrap();
            assert_eq!(bytes.pop(), Some(0), "chromium is not installed, or has crashed");
            let mut reply: Value = serde_json::from_slice(&bytes).unwrap();
            if reply["id"] == self.calls {
                assert!(reply["error"].is_null(), "{method}: {reply}");
                return reply["result"].take();
            }
            self.events.push(reply);
        }
    }

    /// The value of an expression, once the page has drawn what it had to.
    pub(crate) fn evaluate(&mut self, expression: &str) -> Value {
        let expression = format!("new Promise(requestAnimationFrame).then(() => ({expression}))");
        let params = json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let mut reply = self.call("Runtime.evaluate", params);
        assert!(reply["exceptionDetails"].is_null(), "{reply}");
        reply["result"]["value"].take()
    }

    /// The text that the reader sees in the first element to match, or none if it is hidden.
    pub(crate) fn text(&mut self, selector: &str) -> String {
        let visible =
            format!("[...document.querySelectorAll('{selector}')].find((e) => e.offsetParent)");
        self.evaluate(&format!("{visible}?.innerText ?? ''")).as_str().unwrap().to_owned()
    }

    /// The middle of an element, in the window's pixels.
    pub(crate) fn middle(&mut self, selector: &str) -> [f64; 2] {
        let frame = format!("document.querySelector('{selector}').getBoundingClientRect()");
        let middle = format!("((r) => [r.x + r.width / 2, r.y + r.height / 2])({frame})");
        serde_json::from_value(self.evaluate(&middle)).unwrap()
    }

    fn mouse(&mut self, kind: &str, [x, y]: [f64; 2], mut event: Value) {
        (event["type"], event["x"], event["y"]) = (json!(kind), json!(x), json!(y));
        self.call("Input.dispatchMouseEvent", event);
    }

    pub(crate) fn hover(&mut self, at: [f64; 2]) {
        self.mouse("mouseMoved", at, json!({}));
    }

    pub(crate) fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        self.mouse("mousePressed", from, json!({"button": "left", "clickCount": 1}));
        self.mouse("mouseMoved", to, json!({"button": "left", "buttons": 1}));
        self.mouse("mouseReleased", to, json!({"button": "left", "clickCount": 1}));
    }

    pub(crate) fn click(&mut self, selector: &str) {
        let at = self.middle(selector);
        self.drag(at, at);
    }

    pub(crate) fn scroll(&mut self, at: [f64; 2], down: f64, with_control: bool) {
        let modifiers = if with_control { 2 } else { 0 };
        self.mouse("mouseWheel", at, json!({"deltaX": 0, "deltaY": down, "modifiers": modifiers}));
    }

    /// Puts a finger down, and lets it slip to the right before it lifts.
    pub(crate) fn tap(&mut self, [x, y]: [f64; 2], slip: f64) {
        for (kind, x) in
            [("touchStart", Some(x)), ("touchMove", Some(x + slip)), ("touchEnd", None)]
        {
            let fingers = Vec::from_iter(x.map(|x| json!({"x": x, "y": y})));
            self.call("Input.dispatchTouchEvent", json!({"type": kind, "touchPoints": fingers}));
        }
    }

    /// Presses Tab, Enter, Escape or ArrowDown.
    pub(crate) fn press(&mut self, key: &str) {
        let codes = json!({"Tab": 9, "Enter": 13, "Escape": 27, "ArrowDown": 40});
        let text = if key == "Enter" { "\r" } else { "" };
        for kind in ["keyDown", "keyUp"] {
            let event = json!({"type": kind, "key": key, "text": text, "windowsVirtualKeyCode": codes[key]});
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Presses Tab until an element that matches has the focus.
    pub(crate) fn tab_to(&mut self, selector: &str) {
        let is_there = (0..40).any(|_| {
            self.press("Tab");
            self.evaluate(&format!("document.activeElement.matches('{selector}')")) == true
        });
        assert!(is_there, "the keyboard does not reach {selector}");
    }

    pub(crate) fn type_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({"text": text}));
    }

    pub(crate) fn resize(&mut self, [width, height]: [u32; 2], is_phone: bool) {
        let size =
            json!({"width": width, "height": height, "deviceScaleFactor": 1, "mobile": is_phone});
        self.call("Emulation.setDeviceMetricsOverride", size);
        self.call("Emulation.setTouchEmulationEnabled", json!({"enabled": is_phone}));
    }

    /// Prints the page, and leaves it laid out as on A4 paper, within the margins.
    pub(crate) fn print(&mut self) {
        self.call("Page.printToPDF", json!({}));
        self.call("Emulation.setEmulatedMedia", json!({"media": "print"}));
        self.resize([703, 1000], false);
    }

    /// Waits up to half a minute for an expression to be true.
    pub(crate) fn wait_for(&mut self, condition: &str) {
        let is_met = (0..1800).any(|_| self.evaluate(condition) == true);
        assert!(is_met, "never true: {condition}");
    }

    /// The page has met no error and asked for no file but itself.
    pub(crate) fn assert_clean(&self) {
        let named = |method| self.events.iter().filter(move |event| event["method"] == method);
        let errors =
            named("Log.entryAdded").filter(|log| log["params"]["entry"]["level"] == "error");
        let faults: Vec<_> = named("Runtime.exceptionThrown").chain(errors).collect();
        assert!(faults.is_empty(), "{faults:?}");
        assert_eq!(named("Network.requestWillBeSent").count(), 1);
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Waiting closes the pipe first, on which Chromium shuts down.
        let _ = self.process.wait();
    }
}
