//! The HTML page in a real browser, with a real mouse.

use crate::browser::Browser;
use crate::support::{Folder, assert_close, assert_holds, number};

const NAME: &str = "</script><script>document.title='run'</script><img src=x><!--";

/// A row of three points, 200 units long. The middle one is the heaviest.
fn open_row(flags: &str) -> (Browser, Folder) {
    let folder = Folder::new();
    folder
        .write("row.csv", &format!("name,x,y,weight\nWest,0,0,1\n{NAME},100,0,9\nEast,200,0,2\n"));
    folder.succeed(&format!("solve row.csv {flags} --out plan.html"));
    (Browser::open(&folder, "plan.html"), folder)
}

/// The pixels to a unit of distance, as a reader would take them from the scale bar.
fn scale(browser: &mut Browser) -> f64 {
    let text = browser.text("#scale-text");
    let length: f64 = text.split(' ').next().unwrap().replace(',', "").parse().unwrap();
    number(&browser.evaluate("document.querySelector('#scale-bar').getBoundingClientRect().width"))
        / length
}

fn details_at(browser: &mut Browser, at: [f64; 2]) -> String {
    browser.hover(at);
    browser.text("#details").replace('\n', " ")
}

/// How opaque the canvas is under a point of the window, from 0 to 255.
fn ink_at(browser: &mut Browser, [x, y]: [f64; 2]) -> f64 {
    let canvas = "document.querySelector('#map')";
    let [left, top] = ["x", "y"].map(|axis| format!("{canvas}.getBoundingClientRect().{axis}"));
    let pixel = format!("{canvas}.getContext('2d').getImageData({x} - {left}, {y} - {top}, 1, 1)");
    number(&browser.evaluate(&format!("{pixel}.data[3]")))
}

#[test]
#[ignore = "needs Chromium"]
fn the_map_hovers_pans_and_zooms_and_its_scale_bar_is_true() {
    let (mut browser, _folder) = open_row("-p 1");
    let browser = &mut browser;
    let ([x, y], home) = (browser.middle("#map"), scale(browser));
    let east = [x + 100.0 * home, y];
    assert_holds(&details_at(browser, [x, y]), &["Facility 1", "Weight 12"]);
    assert_holds(&details_at(browser, east), &["East", "Weight 2", "Distance 100"]);
    assert_eq!(details_at(browser, [x + 100.0, y + 100.0]), "");
    assert!(ink_at(browser, east) > 150.0);

    browser.drag([x, y + 100.0], [x - 300.0, y + 160.0]);
    let moved = [east[0] - 300.0, y + 60.0];
    assert_eq!(details_at(browser, east), "");
    assert_holds(&details_at(browser, moved), &["East"]);
    assert!(ink_at(browser, east) < 100.0 && ink_at(browser, moved) > 150.0);

    browser.scroll(moved, -480.0);
    assert_holds(&details_at(browser, [moved[0] + 1.0, moved[1]]), &["East"]);
    assert_close(scale(browser), 4.0 * home, 0.01);
    browser.click("#zoom-out");
    assert_close(scale(browser), 2.0 * home, 0.01);
    browser.click("#zoom-home");
    assert_holds(&details_at(browser, east), &["East"]);
    browser.assert_clean();
}

#[test]
#[ignore = "needs Chromium"]
fn markup_in_a_name_stays_text_and_a_range_switches_plans() {
    let (mut browser, folder) = open_row("-p 1..2");
    assert_holds(&browser.text(".status"), &["Proven optimal", "2 facilities"]);
    browser.click("nav button");
    assert_holds(&browser.text(".status"), &["1 facility"]);
    assert_holds(&browser.text(".facilities"), &[&NAME[..50]]);
    assert_eq!(browser.evaluate("document.querySelectorAll('.curve circle').length"), 2);
    browser.assert_clean();
    drop(browser);

    folder.write("open.csv", "x,y\n0,0\n");
    folder.succeed("solve row.csv -p 1 --fixed open.csv --out plan.html");
    let mut browser = Browser::open(&folder, "plan.html");
    let middle = browser.middle("#map");
    assert_holds(&details_at(&mut browser, middle), &[NAME]);
    assert_eq!(browser.evaluate("document.title"), "1 facility for row.csv");
    assert_eq!(browser.evaluate("document.scripts.length + document.images.length"), 2);
    browser.assert_clean();
}

#[test]
#[ignore = "needs Chromium"]
fn distances_on_the_sphere_cross_the_antimeridian() {
    let folder = Folder::new();
    folder.write("isles.csv", "name,lon,lat,weight\nWest,178,0,5\nEast,-178,0,1\n");
    folder.succeed("solve isles.csv -p 1 --out plan.html");
    let mut browser = Browser::open(&folder, "plan.html");
    let ([x, y], scale) = (browser.middle("#map"), scale(&mut browser));
    // Four degrees of the equator are 444.8 km.
    assert_holds(&details_at(&mut browser, [x + 222.4 * scale, y]), &["East", "444.8 km"]);
    browser.assert_clean();
}

#[test]
#[ignore = "needs Chromium"]
fn a_million_points_are_merged_into_a_small_page() {
    let folder = Folder::new();
    folder.generate("map.csv", "-n 1000000");
    folder.succeed("solve map.csv -p 10 --no-proof --time-limit 2 --out plan.html");
    assert!(folder.read("plan.html").len() < 10_000_000);
    let mut browser = Browser::open(&folder, "plan.html");
    let [x, y] = browser.middle("#map");
    let details = [-40.0, 40.0].map(|step| details_at(&mut browser, [x + step, y])).join(" ");
    assert_holds(&details, &["demand points"]);
    browser.assert_clean();
}
