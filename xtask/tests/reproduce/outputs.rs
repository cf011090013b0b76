//! The files that scripts rely on, and the report.

use std::process::Command;

use pmedian_geom::Point;

use crate::support::{Files, Run, SMALL, SMOKE, UNBROKEN, number, rows, text};

#[test]
fn the_columns_keep_their_names() {
    let files = &SMOKE.0;
    assert!(text(files, "optima.csv").starts_with("surface,p,cost,lower_bound\n"));
    assert!(text(files, "maps/weak.csv").starts_with("x,y,weight\n"));
    let summary = "start,surface,strata,p,runs,within_nearest,within_matched,optimal,mean_excess,";
    assert!(text(files, "summary.csv").starts_with(summary));
    assert_eq!(rows(files, "summary.csv").len(), 4 * 4 * (6 + 4 * 2));
    assert!(SMOKE.1.contains("paper, GSRS") && SMOKE.1.contains("gsrs-blind"));
}

#[test]
fn each_optimum_is_proven_and_is_the_cost_of_its_sites_on_the_written_map() {
    let files = &SMOKE.0;
    let optima = rows(files, "optima.csv");
    assert_eq!(optima.len(), 16);
    for optimum in optima {
        let (surface, p) = (optimum["surface"], optimum["p"]);
        let checkpoint = text(files, &format!("checkpoints/uniform-1-{surface}-p{p}_optimum"));
        let stored: pmedian_experiment::Optimum =
            serde_json::from_str(checkpoint.lines().nth(1).unwrap()).unwrap();
        let mut cost = 0.0;
        for row in rows(files, &format!("maps/{surface}.csv")) {
            let to = |site: &Point| (site.x - number(&row, "x")).hypot(site.y - number(&row, "y"));
            let nearest = stored.sites.iter().map(to).fold(f64::INFINITY, f64::min);
            cost += number(&row, "weight") * nearest;
        }
        assert!((number(&optimum, "cost") / cost - 1.0).abs() < 1e-12);
        assert!((-1e-12..=1e-6).contains(&(1.0 - number(&optimum, "lower_bound") / cost)));
    }
}

#[test]
fn the_placebo_is_wherever_the_oracle_is() {
    for name in SMOKE.0.keys().filter(|name| !name.contains('/') && *name != "spot-checks.jsonl") {
        let text = text(&SMOKE.0, name);
        assert!(text.contains("placebo") || !text.contains("oracle"), "{name}");
    }
    for table in text(&SMOKE.0, "report.html").split("<table>").skip(1) {
        let table = table.split_once("</table>").unwrap().0;
        let lists_exceptions = table.contains(">which<");
        assert!(table.contains("placebo") || !table.contains("oracle") || lists_exceptions);
    }
}

#[test]
fn the_report_opens_with_the_figures_of_the_headline_table() {
    let headline = rows(&SMOKE.0, "headline.csv");
    let percent = |start, column| {
        100.0 * number(headline.iter().find(|row| row["start"] == start).unwrap(), column)
    };
    let range = |starts: [&'static str; 2], column, decimals: usize| {
        let [a, b] = starts.map(|start| percent(start, column));
        format!("{:.decimals$} to {:.decimals$}\u{a0}%", a.min(b), a.max(b))
    };
    let opening = text(&SMOKE.0, "report.html").split_once("<figure>").unwrap().0;
    for (column, decimals, between) in [
        ("excess", 2, "more than the proven optimum, against"),
        ("within_matched", 1, "(random:"),
        ("optimal", 1, "(random:"),
    ] {
        let gsrs = range(["gsrs-blind", "gsrs-cheapest"], column, decimals);
        let random = range(["random", "random-allocation"], column, decimals);
        assert!(opening.contains(&format!("{gsrs} {between} {random}")), "{opening}");
    }
    assert!(opening.contains("plans that are cheaper"));
}

#[test]
fn each_run_is_written_on_request_and_they_add_up_to_the_summary() {
    let run = Run::new(SMALL);
    UNBROKEN.iter().for_each(|(name, bytes)| run.put(name, bytes));
    assert!(!UNBROKEN.contains_key("runs.csv"));
    run.succeed(&["--runs"]);
    let files = run.files();
    let runs = rows(&files, "runs.csv");
    for cell in rows(&files, "summary.csv") {
        let keys = ["start", "surface", "strata", "p"];
        let own = || runs.iter().filter(|run| keys.iter().all(|&key| run[key] == cell[key]));
        assert!(
            own().map(|run| number(run, "run") as usize).eq(1..=number(&cell, "runs") as usize)
        );
        let near = own().filter(|run| number(run, "matched_distance") <= 0.093).count();
        assert_eq!(near.to_string(), cell["within_matched"]);
        let excess = own().map(|run| number(run, "excess")).sum::<f64>() / number(&cell, "runs");
        assert!((excess - number(&cell, "mean_excess")).abs() < 1e-12);
    }
    assert_eq!(rows(&files, "optimal-sites.csv").len(), 2 * (2 + 5));
}

#[test]
fn a_dry_run_prints_settings_that_give_the_same_run() {
    let dry = Run::new(SMALL);
    let settings = dry.succeed(&["--dry-run"]).stdout;
    assert_eq!(dry.files().keys().collect::<Vec<_>>(), ["checkpoints/made-by", "settings.toml"]);
    let run = Run::new(settings);
    run.succeed(&[]);
    run.assert_holds(&UNBROKEN);
}

#[test]
fn exact_samples_reach_the_report() {
    let run = Run::new(SMALL.replace("= 60", "= 2"));
    run.succeed(&["--exact-samples"]);
    assert!(text(&run.files(), "report.html").contains("sample was solved to a proven optimum"));
    assert!(text(&UNBROKEN, "report.html").contains("sample was solved by a fast search"));
}

#[test]
fn a_run_within_a_loose_gap_is_not_called_optimal() {
    let run = Run::new(SMALL.replace("= 60", "= 2\ngap = 0.01"));
    run.succeed(&[]);
    let files = run.files();
    assert!(text(&files, "headline.md").contains("within 1.00 % of the best known cost"));
    assert!(text(&files, "report.html").contains("proven only to within 1.00"));
    for verdict in ["| 3. From GSRS starts", "always at the optimal cost"] {
        assert!(text(&UNBROKEN, "verdicts.md").contains(verdict));
        assert!(!text(&files, "verdicts.md").contains(verdict));
    }
}

#[test]
fn the_least_and_the_oddest_designs_get_a_report() {
    let least = "points = 3\np = [1]\nstrata = ['simple2']\nsamples = [1]\nreplications = 1\n\
                 random_starts = 1\naudit_samples = 0\nsurfaces = ['weak']\ngroupings = ['blind']";
    let odd = "layouts = ['clustered', 'uniform']\nmaps = 2\npoints = 60\np = [3, 1]\n\
               strata = ['hex4x4', '2x9']\nweights = ['stratum-total', 'own']\nsamples = [1, 3]\n\
               rivals = ['random-2', 'search-0', 'teitz-bart-1', 'concentration-2']\n\
               groupings = ['oracle', 'cheapest-sample', 'concentration', 'placebo-concentration']\n\
               controls = ['lattice', 'placebo-blind']";
    for config in [least, odd] {
        let run = Run::new(config);
        run.succeed(&[]);
        let files = run.files();
        for name in files.keys() {
            let mut words = text(&files, name).split(|c: char| !c.is_alphabetic());
            assert!(!words.any(|word| ["NaN", "inf", "null"].contains(&word)), "{name}: {config}");
        }
    }
}

#[test]
fn the_charts_have_a_panel_for_each_surface_and_words_for_labels() {
    let files = &SMOKE.0;
    for name in ["fig5.svg", "fig7.svg", "fig8.svg"] {
        assert_eq!(text(files, name).matches(" weights</text>").count(), 4, "{name}");
    }
    assert!(!text(files, "fig5.svg").contains("threshold"));
    for name in ["fig7.svg", "figS7.svg"] {
        let random_lines = text(files, name).matches(r##"stroke="#000000" stroke-width="1.2""##);
        // One more is in the legend.
        let panels = text(files, name).matches(" weights</text>").count();
        assert_eq!(random_lines.count(), panels + 1, "{name}");
    }
    for name in files.keys().filter(|name| name.ends_with(".svg")) {
        for code in ["gsrs-", "placebo-", "6x6", "random-"] {
            assert!(!text(files, name).contains(code), "{name} has {code}");
        }
    }
}

#[test]
fn the_tolerance_curve_starts_at_the_share_that_is_optimal() {
    let (curves, headline) = (rows(&SMOKE.0, "tolerance.csv"), rows(&SMOKE.0, "headline.csv"));
    for curve in curves.chunk_by(|a, b| a["start"] == b["start"]) {
        let whole = headline.iter().find(|row| row["start"] == curve[0]["start"]).unwrap();
        assert_eq!(curve[0]["share"], whole["optimal"]);
        let shares: Vec<f64> = curve.iter().map(|row| number(row, "share")).collect();
        assert!(shares.is_sorted() && shares[shares.len() - 1] > 0.9, "{curve:?}");
    }
}

#[test]
fn two_runs_are_compared_map_by_map() {
    let run = Run::new("");
    let header = "start,weights,layout,map,surface,p,sampling,samples,runs,within_nearest,\
                  within_matched,optimal,mean_excess,mean_start_distance,mean_spread_about_mean\n";
    let row =
        |(map, near): (usize, usize)| format!("random,,uniform,{map},weak,2,,,10,{near},0,0,0,,\n");
    for (name, near) in [("a.csv", &[1, 5, 7][..]), ("b.csv", &[2, 8])] {
        run.put(name, header.to_owned() + &String::from_iter((1..).zip(near.to_vec()).map(row)));
    }
    let compare = |other| {
        let mut command = Command::new(crate::PROGRAM);
        command.current_dir(run.path("")).args(["compare", "a.csv", other]).output().unwrap()
    };
    let files = Files::from([("out".to_owned(), compare("b.csv").stdout)]);
    let near =
        rows(&files, "out").into_iter().find(|row| row["measure"] == "within_nearest").unwrap();
    // The changes are 0.1 and 0.3, and Student's quantile for one degree of freedom is 12.706.
    for (column, expected) in
        [("maps", 2.0), ("first", 0.3), ("change", 0.2), ("change_high", 1.4706)]
    {
        assert!((number(&near, column) - expected).abs() < 1e-4, "{near:?}");
    }
    run.put("c.csv", "x,y\n1,2\n");
    assert!(String::from_utf8_lossy(&compare("c.csv").stderr).contains("c.csv: line 2 is not of"));
}

/// Lays the report out, and lists what a reader would find amiss.
const INSPECTION: &str = r#"<script>
onload = () => {
  const faults = performance.getEntriesByType("resource").map((entry) => "loads " + entry.name);
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push("scrolls sideways");
  const links = [...document.querySelectorAll("nav a")];
  for (const link of links) {
    document.querySelector(link.hash).scrollIntoView();
    if (Math.abs(document.querySelector("nav").getBoundingClientRect().top) > 1)
      faults.push("no navigation at " + link.textContent);
  }
  const table = [...document.querySelectorAll("table")].find((it) => it.textContent.includes("paper, GSRS"));
  table.parentElement.scrollTo(999, 999);
  const box = table.parentElement.getBoundingClientRect();
  const lastLabel = table.querySelector("tbody tr:last-child td").getBoundingClientRect();
  const lastHeading = table.querySelector("th:last-child").getBoundingClientRect();
  if (Math.abs(lastLabel.left - box.left) > 1 || Math.abs(lastHeading.top - box.top) > 1)
    faults.push("Table 1 loses its labels");
  const figures = document.querySelectorAll("figure svg");
  for (const figure of figures) {
    const frame = figure.getBoundingClientRect();
    if (frame.height < 100) faults.push("a figure is not drawn");
    if (frame.width < 0.7 * figure.width.baseVal.value) faults.push("a figure is too small to read");
    for (const label of figure.querySelectorAll("text")) {
      const box = label.getBoundingClientRect();
      const sides = [box.left - frame.left, frame.right - box.right, frame.bottom - box.bottom];
      if (Math.min(...sides) < -1) faults.push("cut off: " + label.textContent);
    }
  }
  const first = document.querySelector("h2").textContent;
  parent.postMessage(`${innerWidth}: ${first}; ${figures.length} figures; faults: [${faults}]`, "*");
};
</script>"#;

/// The report on a desk and on a phone. A browser's own window cannot be made so narrow.
const FRAMES: &str = r#"<script>onmessage = (event) => document.body.append(event.data);</script>
<iframe src="report.html" width="1200" height="800"></iframe>
<iframe src="report.html" width="390" height="800"></iframe>"#;

#[test]
#[ignore = "needs chromium"]
#[cfg(unix)]
fn the_report_shows_in_a_browser_with_nothing_beside_it() {
    use std::os::unix::fs::MetadataExt;

    let run = Run::new("");
    run.put("report.html", [text(&SMOKE.0, "report.html"), INSPECTION].concat());
    run.put("frames.html", FRAMES);
    // Chromium will not start its sandbox as root.
    let root = run.path("").metadata().unwrap().uid() == 0;
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom \
                 --disable-background-networking --disable-component-update --window-size=1700,900 \
                 --virtual-time-budget=5000";
    let output = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()))
        .args(flags.split_whitespace().chain(root.then_some("--no-sandbox")))
        .arg(format!("--user-data-dir={}", run.path("profile").display()))
        .arg(format!("file://{}", run.path("frames.html").display()))
        .output()
        .unwrap();
    let found = String::from_utf8_lossy(&output.stdout);
    for width in [1200, 390] {
        assert!(
            found.contains(&format!("{width}: Summary; 16 figures; faults: []")),
            "{found:.2000}"
        );
    }
}
