//! The app in a real browser, with a mouse, the keyboard and a finger.

use serde_json::json;

use crate::browser::Browser;
use crate::served::Served;
use crate::support::{Folder, assert_close, assert_holds, list, number};

const MARKUP: &str = "</script><img src=x onerror=alert(1)>--x";

fn open(folder: &Folder, arguments: &str) -> (Browser, Served) {
    let app = Served::start(folder, arguments);
    let mut browser = Browser::at(&app.address, &folder.path(""));
    browser.wait_for("!!document.querySelector('#panel .goal')");
    let downloads = json!({"behavior": "allow", "downloadPath": folder.path("")});
    browser.call("Page.setDownloadBehavior", downloads);
    (browser, app)
}

impl Browser {
    /// Waits until the last change is answered, and an element holds these words.
    fn sees(&mut self, selector: &str, words: &str) {
        let text = format!("(document.querySelector({selector:?})?.innerText ?? '')");
        self.wait_for(&format!(
            "document.body.dataset.state != 'solving' && {text}.includes({words:?})"
        ));
    }

    fn sees_sites(&mut self, pinned: usize, all: usize) {
        self.wait_for(&format!("document.querySelectorAll('.handle.pinned').length == {pinned}"));
        self.sees("#headline", &format!("Open {all} facilities"));
    }

    fn cost(&mut self) -> f64 {
        self.text("#headline dd").replace(',', "").parse().unwrap()
    }

    fn drop_file(&mut self, folder: &Folder, name: &str, on: &str) {
        let [x, y] = self.middle(on);
        let data = json!({"items": [], "files": [folder.path(name)], "dragOperationsMask": 1});
        for kind in ["dragEnter", "dragOver", "drop"] {
            self.call(
                "Input.dispatchDragEvent",
                json!({"type": kind, "x": x, "y": y, "data": data}),
            );
        }
    }

    fn choose(&mut self, list: &str, value: &str) {
        let list = format!("document.querySelector('{list} select')");
        self.wait_for(&format!("{list}?.innerText.includes({value:?}) ?? false"));
        self.evaluate(&format!(
            "Object.assign({list}, {{value: {value:?}}}).dispatchEvent(new Event('change'))"
        ));
    }

    fn enter(&mut self, text: &str) {
        self.type_text(text);
        self.press("Enter");
    }

    /// An unoptimised build on a busy machine may take minutes to draw a picture.
    fn downloaded(&mut self, folder: &Folder, name: &str) -> Vec<u8> {
        let bytes = (0..1500).find_map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(200));
            assert_eq!(self.evaluate("element('toast').textContent"), "");
            std::fs::read(folder.path(name)).ok().filter(|bytes| !bytes.is_empty())
        });
        bytes.expect(name)
    }

    fn assert_kept_to(&self, app: &Served) {
        let is_own = |url: &&str| url.starts_with(&app.address) || url.starts_with("blob:");
        assert_eq!(self.requests().into_iter().find(|url| !is_own(url)), None);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_site_is_dragged_and_the_scenarios_are_compared_saved_and_opened_again() {
    let folder = Folder::new();
    let (mut browser, app) = open(&folder, "");
    browser.click("#example");
    browser.sees("#headline", "Proven optimal");
    let best = browser.cost();
    assert_close(best, number(&folder.solve("customers.csv -p 5")["cost"]), 1e-7);

    browser.click("#new-scenario");
    browser.enter("North");
    browser.sees("#scenarios", "Compare");
    let [x, y] = browser.middle(".handle");
    browser.mouse("mousePressed", [x, y], json!({"button": "left", "clickCount": 1}));
    browser.mouse("mouseMoved", [x, y - 80.0], json!({"button": "left", "buttons": 1}));
    browser.sees("#ghost", "% more");
    browser.sees("#versus", "Optimum");
    browser.mouse("mouseReleased", [x, y - 80.0], json!({"button": "left", "clickCount": 1}));
    browser.sees("#versus", "Release all");
    let ([_, pinned], own) = (browser.middle(".handle.pinned"), browser.cost());
    assert!((pinned - (y - 80.0)).abs() < 2.0 && own > best, "{pinned} {own}");

    browser.evaluate("window.isOld = true");
    browser.call("Page.reload", json!({}));
    while browser.call("Runtime.evaluate", json!({"expression": "!window.isOld"}))["result"]["value"]
        != true
    {}
    browser.sees("#versus", "Release all");
    browser.click("#undo");
    browser.sees_sites(0, 5);
    browser.click("#redo");
    browser.sees_sites(1, 5);
    for (name, start) in
        [("plan.xlsx", "PK"), ("plan.html", "<!doctype"), ("plan.png", "PNG"), ("proof.json", "{")]
    {
        browser.click("#download");
        browser.click(&format!("[name=\"{name}\"]"));
        let bytes = browser.downloaded(&folder, &format!("customers North {name}"));
        assert_holds(&String::from_utf8_lossy(&bytes[..10]), &[start]);
    }

    browser.click("#compare");
    browser.sees("#comparison", "least regret");
    assert_eq!(browser.evaluate("document.querySelectorAll('.maps canvas').length"), 2);
    browser.click("#save");
    browser.downloaded(&folder, "customers.pmedian");
    assert_close(number(&folder.solve("--study customers.pmedian")[1]["cost"]), own, 1e-7);
    browser.assert_kept_to(&app);
    drop((browser, app));

    let (mut browser, _app) = open(&folder, "");
    browser.drop_file(&folder, "customers.pmedian", "#dropzone");
    browser.sees("#scenarios", "North");
    browser.click("[data-key=\"scenario 0\"]");
    browser.sees_sites(1, 5);
    assert_eq!(browser.cost(), own);
}

#[test]
#[ignore = "needs Chromium"]
fn each_refusal_has_the_control_that_settles_it_and_text_stays_text() {
    let folder = Folder::new();
    let rows: String = (0..7).map(|k| format!("{MARKUP}{k},{k},{},1\n", 50 + k % 2)).collect();
    folder.write("odd.csv", &format!("name,{MARKUP},Oben,weight\n{rows}Bad,3,50,many\n"));
    let (mut browser, app) = open(&folder, "");
    browser.drop_file(&folder, "odd.csv", "#dropzone");
    browser.sees("#messages", "found no columns");
    browser.sees("#pane-data", &format!("{MARKUP}6"));
    browser.choose("#messages [data-option=lon]", MARKUP);
    browser.sees("#messages", "set Latitude too");
    browser.choose("#messages [data-option=lat]", "Oben");
    browser.sees("#messages", "\"many\"");
    assert!(!browser.text("#messages").replace(MARKUP, "").contains("--"));
    browser.click("#messages [data-option=skip-bad-rows] input");
    browser.sees("#headline", "Proven optimal");
    assert_eq!(
        browser.evaluate(
            "[...document.querySelectorAll('#pane-data mark')].map((it) => it.innerText)"
        ),
        json!(["Name", "Longitude", "Latitude", "Weight"])
    );

    browser.click("[data-key=\"add Limits\"]");
    browser.click("#menu [data-option=capacity]");
    browser.enter("1");
    browser.sees("#messages", "Proven infeasible");
    browser.click("#messages .offer");
    browser.sees("#headline", "Open 7 facilities");
    assert_holds(
        &browser.evaluate("document.querySelector('#pane-plan').textContent").to_string(),
        &["</script><img"],
    );
    assert_eq!(browser.evaluate("document.images.length"), 1);
    browser.assert_kept_to(&app);
}

#[test]
#[ignore = "needs Chromium"]
fn it_works_by_keyboard_alone() {
    let folder = Folder::new();
    let (mut browser, app) = open(&folder, "customers.xlsx");
    browser.sees("#headline", "Open 5 facilities");
    browser.tab_to("#p");
    browser.press("ArrowLeft");
    browser.sees("#headline", "Open 4 facilities");
    browser.tab_to(".handle");
    (0..5).for_each(|_| browser.press("ArrowUp"));
    browser.sees("#ghost", "% more");
    browser.press("Enter");
    browser.sees_sites(1, 4);
    browser.press("Enter");
    browser.sees("#site-menu", "Release");
    browser.press("Tab");
    browser.press("Enter");
    browser.sees_sites(3, 3);
    browser.press("z");
    browser.sees_sites(1, 4);
    browser.tab_to("#add-site");
    ["Enter", "ArrowLeft", "Enter"].into_iter().for_each(|key| browser.press(key));
    browser.sees_sites(2, 5);
    browser.tab_to("#draw-area");
    let keys =
        ["Enter", "Enter", "ArrowRight", "Enter", "ArrowDown", "ArrowDown", "Enter", "Enter"];
    keys.into_iter().for_each(|key| browser.press(key));
    browser.sees("#panel", "Drawn area");
    browser.tab_to("[name=goal]");
    browser.press("ArrowDown");
    browser.sees("#headline", "of the demand is within");
    browser.tab_to("[data-key=more]");
    browser.press("Enter");
    browser.enter("Unit of distance");
    ["ArrowDown", "Tab"].into_iter().for_each(|key| browser.press(key));
    browser.wait_for("document.querySelector('#panel [data-option=units] select').value == 'km'");
    browser.assert_kept_to(&app);
}

#[test]
#[ignore = "needs Chromium"]
fn on_a_tablet_a_finger_drags_and_every_option_can_be_added() {
    let folder = Folder::new();
    let (mut browser, app) = open(&folder, "customers.csv");
    browser.resize([820, 1180], true);
    browser.sees("#headline", "Proven optimal");
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth"), 820);
    let at = browser.middle(".handle");
    browser.tap(at, 60.0);
    browser.sees("#versus", "Release all");

    // The search is given each label, and its first result must be that option's control.
    let controls = app.call("start", json!({})).json()["controls"].take();
    let adds = format!(
        "{controls}.filter((it) => it.name != 'objective').filter(({{name, label}}) => {{
            document.querySelector('[data-key=more]').click();
            Object.assign(document.querySelector('#menu-search'), {{value: label}}).dispatchEvent(new Event('input'));
            document.querySelector('#menu-list button').click();
            return document.activeElement.dataset.key != `panel ${{name}} 0`;
        }}).map((it) => it.name)"
    );
    assert_eq!(browser.evaluate(&adds), json!([]));
    assert!(list(&controls).len() > 80);
    browser.assert_kept_to(&app);
}

#[test]
#[ignore = "needs Chromium"]
fn a_long_solve_shows_a_first_plan_and_its_figures_and_stops() {
    let folder = Folder::new();
    folder.generate("many.csv", "-n 20000");
    folder.write("long.toml", "file = 'many.csv'\np = 300\ntime-limit = inf\nthreads = 1");
    let (mut browser, app) = open(&folder, "long.toml");
    browser.wait_for(
        "/300 facilities/.test(headline.innerText) && /cost \\d/.test(standing.innerText)",
    );
    browser.click("#stop");
    browser.sees("#headline", "before the interruption");
    browser.click("[data-key=\"one more\"]");
    browser.click("#undo");
    browser.click("#undo");
    browser.click("#example");
    browser.sees("#headline", "Open 5 facilities");
    browser.assert_kept_to(&app);
}
