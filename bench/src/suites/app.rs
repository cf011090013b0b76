//! How soon the app answers in Chromium: from the user's act to the frame that shows its result.

// The tests' own driver, so that there is only one.
#[path = "../../../tests/end_to_end/devtools.rs"]
mod devtools;

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use self::devtools::Browser;
use crate::Bench;
use crate::record::Record;
use crate::rounding::rough;

const ROWS: usize = 100_000;
/// Two frames of a screen that shows 60 a second.
const SMOOTH: f64 = 0.034;
const PATIENCE: Duration = Duration::from_secs(120);
const IS_ANSWERED: &str = "document.body.dataset.state == 'shown'";

/// Ends the app, however the suite ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

pub(super) fn run(bench: &Bench, record: &mut Record) -> Result<()> {
    let many = bench.maps.in_degrees(&bench.maps.generated("clustered", "random", ROWS)?)?;
    let mut app =
        Running(bench.product.app().stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?);
    let mut address = String::new();
    BufReader::new(app.0.stdout.as_mut().context("no output")?).read_line(&mut address)?;
    ensure!(address.starts_with("http://127.0.0.1:"), "the app did not start");
    let profile = tempfile::tempdir()?;
    let browser = &mut Browser::at(address.trim(), profile.path());
    wait(browser, "!!document.querySelector('#panel .goal')")?;
    browser.evaluate("element('example').click()");
    wait(browser, IS_ANSWERED)?;

    let mut note = |work: &str, mut seconds: Vec<f64>, most: Option<f64>| {
        seconds.sort_by(f64::total_cmp);
        let [median, worst] = [seconds[seconds.len() / 2], seconds[seconds.len() - 1]];
        let text = |seconds: f64| rough(1e3 * seconds) + " ms";
        let measured = format!("median {}, worst {}", text(median), text(worst));
        let work_in_app = format!("app: {work}");
        match most {
            Some(most) => record.target(&work_in_app, measured, &text(most), worst <= most),
            None => record.figure(&work_in_app, measured),
        }
        record
            .row("app", vec![("", work.into()), ("median", text(median)), ("worst", text(worst))]);
    };
    let each_p = (1..=20).map(|p| new_p(browser, p)).collect::<Result<_>>()?;
    note("the example, a new p from 1 to 20, proven", each_p, Some(0.3));
    new_p(browser, 5)?;
    let [frames, costs] = drag(browser)?;
    note("the example, a frame of a drag", frames, Some(SMOOTH));
    note("the example, the cost in a drag", costs, None);

    let each_drop =
        (0..super::REPEATS).map(|_| first_plan(browser, &many)).collect::<Result<_>>()?;
    note("100,000 rows, from the drop to a first plan", each_drop, Some(1.0));
    wait(browser, IS_ANSWERED)?;
    let [frames, costs] = drag(browser)?;
    note("100,000 rows, a frame of a drag", frames, Some(SMOOTH));
    note("100,000 rows, the cost in a drag", costs, None);
    Ok(())
}

/// Waits until a condition holds, and the frame that shows it has been drawn.
fn wait(browser: &mut Browser, condition: &str) -> Result<()> {
    let start = Instant::now();
    while browser.evaluate(condition) != true {
        ensure!(start.elapsed() < PATIENCE, "the app never came to {condition}");
    }
    browser.evaluate("0");
    Ok(())
}

fn new_p(browser: &mut Browser, p: usize) -> Result<f64> {
    let start = Instant::now();
    browser.evaluate(&format!(
        "Object.assign(element('p'), {{value: {p}}}).dispatchEvent(new Event('input'))"
    ));
    wait(
        browser,
        &format!("plan().sites.length == {p} && !!document.querySelector('#headline .proven')"),
    )?;
    Ok(start.elapsed().as_secs_f64())
}

/// The time includes the upload and the reading.
fn first_plan(browser: &mut Browser, file: &Path) -> Result<f64> {
    browser.evaluate("window.before = data.dots, 0");
    let data = json!({"items": [], "files": [file.canonicalize()?], "dragOperationsMask": 1});
    let start = Instant::now();
    for kind in ["dragEnter", "dragOver", "drop"] {
        browser.call(
            "Input.dispatchDragEvent",
            json!({"type": kind, "x": 600, "y": 400, "data": data}),
        );
    }
    wait(browser, "data.dots != before && plan().sites.length > 0")?;
    let seconds = start.elapsed().as_secs_f64();
    browser.evaluate("element('stop').click()");
    wait(browser, IS_ANSWERED).map(|()| seconds)
}

/// Drags a site and gives it up. It times the frames while the mouse never rests, and then how
/// long the cost takes to follow a move.
fn drag(browser: &mut Browser) -> Result<[Vec<f64>; 2]> {
    let frame = "document.querySelector('.handle').getBoundingClientRect()";
    let middle = browser
        .evaluate(&format!("((it) => [it.x + it.width / 2, it.y + it.height / 2])({frame})"));
    let [x, y]: [f64; 2] = serde_json::from_value(middle)?;
    browser.mouse("mousePressed", [x, y], json!({"button": "left", "clickCount": 1}));
    let to = |browser: &mut Browser, step: u32| {
        let at = [x + f64::from(step), y + f64::from(step) / 2.0];
        browser.mouse("mouseMoved", at, json!({"button": "left", "buttons": 1}));
    };
    let tick =
        "function tick(now) { if (times == own) own.push(now), requestAnimationFrame(tick) }";
    browser.evaluate(&format!("((own) => requestAnimationFrame({tick}))(window.times = [])"));
    (10..100).for_each(|step| to(browser, step));
    let times: Vec<f64> = serde_json::from_value(browser.evaluate("[times, times = null][0]"))?;
    let frames = times.windows(2).map(|pair| (pair[1] - pair[0]) / 1e3).collect();

    std::thread::sleep(Duration::from_secs(1));
    let mut costs = Vec::new();
    for step in (10..90).step_by(4).rev() {
        let (before, start) = (browser.evaluate("element('ghost').textContent"), Instant::now());
        to(browser, step);
        wait(browser, &format!("element('ghost').textContent != {before}"))?;
        costs.push(start.elapsed().as_secs_f64());
    }
    browser.evaluate("document.activeElement.blur()");
    browser.mouse("mouseReleased", [x, y], json!({"button": "left", "clickCount": 1}));
    Ok([frames, costs])
}
