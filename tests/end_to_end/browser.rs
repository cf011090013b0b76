//! What a user does in a browser, and what they see there.

use serde_json::json;

pub(crate) use crate::devtools::Browser;
use crate::support::Folder;

impl Browser {
    /// Opens a page of the folder.
    pub(crate) fn open(folder: &Folder, page: &str) -> Self {
        Self::at(&format!("file://{}", folder.path(page).display()), &folder.path(""))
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

    /// Presses Tab, Enter, Escape, an arrow, or Ctrl and Z.
    pub(crate) fn press(&mut self, key: &str) {
        let codes = json!({"Tab": 9, "Enter": 13, "Escape": 27, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40, "z": 90});
        let text = if key == "Enter" { "\r" } else { "" };
        for kind in ["keyDown", "keyUp"] {
            let mut event = json!({"type": kind, "key": key, "text": text, "windowsVirtualKeyCode": codes[key]});
            event["modifiers"] = json!(if key == "z" { 2 } else { 0 });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Presses Tab until an element that matches has the focus.
    pub(crate) fn tab_to(&mut self, selector: &str) {
        let is_there = (0..80).any(|_| {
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
        assert_eq!(self.requests().len(), 1);
    }

    /// The address of all that the page has asked for. It must have met no error.
    pub(crate) fn requests(&self) -> Vec<&str> {
        let named = |method| self.events.iter().filter(move |event| event["method"] == method);
        let errors =
            named("Log.entryAdded").filter(|log| log["params"]["entry"]["level"] == "error");
        let faults: Vec<_> = named("Runtime.exceptionThrown").chain(errors).collect();
        assert!(faults.is_empty(), "{faults:?}");
        named("Network.requestWillBeSent")
            .filter_map(|it| it["params"]["request"]["url"].as_str())
            .collect()
    }
}
