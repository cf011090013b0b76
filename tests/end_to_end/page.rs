//! The HTML page in a real browser, with a mouse, a finger, the keyboard and a printer.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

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

    browser.scroll(moved, -480.0, true);
    assert_holds(&details_at(browser, [moved[0] + 1.0, moved[1]]), &["East"]);
    assert_close(scale(browser), 4.0 * home, 0.01);
    browser.click("#zoom-out");
    assert_close(scale(browser), 2.0 * home, 0.01);
    browser.click("#zoom-home");
    assert_holds(&details_at(browser, east), &["East"]);

    browser.resize([1200, 600], false);
    let before = scale(browser);
    browser.scroll([300.0, 500.0], 100.0, false);
    browser.wait_for("scrollY > 0");
    assert_close(scale(browser), before, 1e-9);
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
    let details =
        [-40.0, -10.0, 20.0].map(|step| details_at(&mut browser, [x + step, y])).join(" ");
    assert_holds(&details, &["demand points"]);
    browser.assert_clean();
}

/// Two towns 200 units apart, each with a plot, and two rows that share the position between them.
fn open_towns(flags: &str) -> (Browser, Folder) {
    let folder = Folder::new();
    let rows = "West,0,0,9\nPlzeň,200,0,8\nMill,10,30,1\nBaker,100,0,3\nButcher,100,0,2\n";
    folder.write("rows.csv", &format!("name,x,y,weight\n{rows}Farm,190,-30,1\n"));
    folder.write("plots.csv", "name,x,y\nAsh,0,0\nElm,200,0\n");
    folder.succeed(&format!("solve rows.csv --candidates plots.csv {flags} --out plan.html"));
    (Browser::open(&folder, "plan.html"), folder)
}

#[test]
#[ignore = "needs Chromium"]
fn the_keyboard_finds_a_row_and_a_facilitys_rows() {
    let (mut browser, _folder) = open_towns("-p 2 --capacity 12.5 --split");
    assert_holds(&browser.text(".decision"), &["Open 2 facilities, at Ash and Elm"]);
    browser.tab_to("#search");
    browser.type_text("plzen");
    assert_eq!(browser.text("#row-count"), "1 to 1 of 1");
    browser.press("Enter");
    assert_holds(&browser.text("#details"), &["Plzeň", "Elm (2)"]);
    browser.press("Escape");
    assert_eq!(browser.text("#details"), "");

    browser.tab_to(".facilities button");
    browser.press("ArrowDown");
    browser.press("Enter");
    assert_holds(&browser.text("#details"), &["Facility 2: Elm"]);
    let rows = browser.text("#row-list");
    assert!(rows.contains("Farm") && !rows.contains("Mill"), "{rows}");
    assert_holds(&browser.text(".facilities [aria-current=true]"), &["Elm"]);
    browser.assert_clean();
}

#[test]
#[ignore = "needs Chromium"]
fn a_tap_that_slips_opens_every_row_at_a_position_and_hides_no_map() {
    let (mut browser, _folder) = open_towns("-p 2");
    browser.resize([390, 844], true);
    let middle = browser.middle("#map");
    browser.tap(middle, 0.5);
    assert_holds(&browser.text("#details"), &["2 rows at this position", "Baker", "Butcher"]);
    assert_eq!(browser.text("#row-count"), "1 to 2 of 2");

    let ([x, y], scale) = (browser.middle("#map"), scale(&mut browser));
    browser.tap([x - 100.0 * scale, y], 6.0);
    assert_holds(&browser.text("#details"), &["Facility 1: Ash"]);
    let [card, map] =
        ["details", "map"].map(|id| format!("element('{id}').getBoundingClientRect()"));
    assert_eq!(browser.evaluate(&format!("{card}.top >= {map}.bottom")), true);
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth"), 390);
    browser.assert_clean();
}

#[test]
#[ignore = "needs Chromium"]
fn every_cell_of_a_wide_table_is_printed_within_the_paper_at_nine_points() {
    let costs = "--rate 1e6 --opening-cost 25000000 --handling-cost 1e6";
    let (mut browser, _folder) = open_towns(&format!("-p 2 --capacity 13 {costs}"));
    let cells =
        "[...document.querySelectorAll('.scroll :is(th, td)')].filter((e) => e.offsetParent)";
    let texts = format!("[...new Set({cells}.map((cell) => cell.textContent))].sort()");
    let on_screen = browser.evaluate(&texts);
    browser.print();
    assert_eq!(browser.evaluate(&texts), on_screen);
    let most = |of: &str| format!("Math.max(...{cells}.map((cell) => {of}))");
    assert!(number(&browser.evaluate(&most("cell.getBoundingClientRect().right"))) <= 703.0);
    let pixels = "parseFloat(getComputedStyle(cell).fontSize) * cell.currentCSSZoom";
    assert_eq!(browser.evaluate(&most(&format!("-{pixels}"))), -12);
    assert_eq!(
        browser.evaluate("document.querySelectorAll('.facilities .paper').length > 1"),
        true
    );
    browser.assert_clean();
}

#[test]
#[ignore = "needs Chromium"]
fn a_range_opens_on_its_cheapest_plan_and_rows_need_no_map() {
    let folder = Folder::new();
    folder.write("zips.csv", "name,weight\na,1\nb,1\n");
    folder.write("table.csv", "zip,N,S\na,1,5\nb,4,1\n");
    folder
        .succeed("solve zips.csv --distances table.csv -p 1..2 --opening-cost 10 --out plan.html");
    let mut browser = Browser::open(&folder, "plan.html");
    assert_holds(&browser.text(".decision"), &["Open 1 facility", "the cost is 15"]);
    assert_eq!(browser.text("nav [aria-current=true]"), "1 · cheapest");
    assert_eq!(browser.text(".badge"), "Proven optimal");
    assert_eq!(browser.text("#row-count"), "1 to 2 of 2");
    browser.click("nav button:last-child");
    assert_holds(&browser.text(".decision"), &["the cost is 22, 46.7% more than with p = 1"]);
    assert_eq!(browser.text(".badge"), "Not the cheapest");
    browser.assert_clean();
}

/// Serves one black picture for every tile, with this status, and gives its port.
fn tile_server(status: u16) -> u16 {
    const TILE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path d="M0 0h256v256H0z"/></svg>"#;
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    let answer = move |mut stream: std::net::TcpStream| {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok);
        lines.take_while(|line| !line.is_empty()).for_each(drop);
        let headers = "Content-Type: image/svg+xml\r\nAccess-Control-Allow-Origin: *";
        let _ = write!(stream, "HTTP/1.0 {status} Tile\r\n{headers}\r\n\r\n{TILE}");
    };
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            std::thread::spawn(move || answer(stream));
        }
    });
    port
}

#[test]
#[ignore = "needs Chromium"]
fn the_pictures_of_a_server_that_refuses_do_not_cover_the_map() {
    let has_streets = "drawGround(element('map').getContext('2d'), plan())";
    for status in [403, 200] {
        let folder = Folder::new();
        folder.write("towns.csv", "lon,lat\n10,50\n12,50\n");
        let tiles = format!("http://127.0.0.1:{}/{{z}}/{{x}}/{{y}}", tile_server(status));
        folder.succeed(&format!("solve towns.csv -p 1 --tiles {tiles} --out plan.html"));
        let mut browser = Browser::open(&folder, "plan.html");
        if status == 200 {
            browser.wait_for(has_streets);
            browser.click("#show-streets");
        } else {
            browser.wait_for("!element('no-tiles').hidden");
            assert_holds(&browser.text("#no-tiles"), &["refuses", "opened from disk"]);
            let hosts = "['tile.openstreetmap.org', 'notosm.org.test']";
            let needs = format!("{hosts}.map((host) => needsReferer(`https://${{host}}/`)).join()");
            assert_eq!(browser.evaluate(&needs), "true,false");
        }
        assert_eq!(browser.evaluate(has_streets), false);
    }
}
