//! What the app refuses. Each request goes to a server that the test itself has started.

use serde_json::json;

use crate::served::Served;
use crate::support::{Folder, assert_holds};

#[test]
fn only_its_own_page_at_its_own_address_is_answered() {
    let folder = Folder::new();
    let (app, other) = (Served::start(&folder, ""), Served::start(&folder, ""));
    let (token, port, host) = (&app.token, app.port, app.host());
    assert!(token.len() == 32 && *token != other.token);
    let page = app.send(&format!("GET /{token}/"), &[&host], b"");
    assert_eq!(page.status, 200);
    assert_holds(
        &page.head,
        &["default-src 'none'; script-src 'self';", "frame-ancestors 'none'", "nosniff"],
    );
    assert!(!page.head.contains("unsafe") && !page.head.contains("Access-Control"));

    let status = |line: &str, headers: &[&str]| app.send(line, headers, b"").status;
    for path in [
        "",
        "app.js",
        &format!("{}/", other.token),
        &format!("{}/", &token[..31]),
        &format!("/{token}/"),
    ] {
        assert_eq!(status(&format!("GET /{path}"), &[&host]), 403, "{path}");
    }
    assert_eq!(status("POST /quit", &[&host]), 403);
    let own_origin = format!("Origin: http://127.0.0.1:{port}");
    let refused: [&[&str]; 8] = [
        &[],
        &[&format!("Host: example.test:{port}")],
        &[&format!("Host: 127.0.0.1.example.test:{port}")],
        &[&other.host()],
        &[&host, "Origin: null"],
        &[&host, "Origin: http://example.test"],
        &[&host, &format!("Origin: http://127.0.0.1:{}", other.port)],
        &[&host, "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: script"],
    ];
    for route in [format!("GET /{token}/app.js"), format!("POST /{token}/quit")] {
        refused.iter().for_each(|headers| assert_eq!(status(&route, headers), 403, "{headers:?}"));
    }
    assert_eq!(status(&format!("GET /{token}/app.js"), &[&host, &own_origin]), 200);
    assert_eq!(status(&format!("GET /{token}/"), &[&format!("Host: localhost:{port}")]), 200);
}

#[test]
fn no_request_names_a_path() {
    let folder = Folder::new();
    let app = Served::start(&folder, "customers.csv");
    let file = app.call("start", json!({})).json()["opened"]["files"][0].take();
    for name in ["depots.csv", "../depots.csv", "%2e%2e/depots.csv"] {
        assert_eq!(
            app.send(&format!("GET /{}/{name}", app.token), &[&app.host()], b"").status,
            404
        );
    }
    for option in ["fixed", "roads", "study", "out", "certificate", "save-study"] {
        for value in [json!("depots.csv"), json!({"id": 99, "name": "depots.csv"})] {
            let options = json!({"file": [file], "p": ["3"], option: [value]});
            let news = app.solve(&options);
            assert!(news["view"].is_null() && news["refusal"].is_object(), "{option}: {news}");
            let saved = app.call("save", json!({"study": {"base": options, "scenarios": []}}));
            assert!(saved.json()["refused"].is_object(), "{option}");
        }
    }
    for line in ["file = 'depots.csv'", "[scenarios.a]\nfixed = 'depots.csv'"] {
        let study = app.upload("study.toml", line.as_bytes());
        let opened = app.call("open", json!({"files": [study]})).json();
        assert_holds(
            &opened["refused"].to_string(),
            &["depots.csv", "open the two files together"],
        );
    }
    assert_eq!(app.upload("../up.csv", b"x,y\n1,2\n")["name"], "up.csv");
    let news = app.solve(&json!({"file": [file], "p": ["3"]}));
    assert_eq!(app.download(&news, "written.csv").status, 200);
    assert!(!folder.path("written.csv").exists() && !folder.path("up.csv").exists());
}

#[test]
fn what_is_too_large_or_cut_short_is_refused_and_the_server_goes_on() {
    let folder = Folder::new();
    let mut app = Served::start(&folder, "");
    let claim = |route: &str, name: &str, size: u64| {
        let headers =
            [&*app.host(), &format!("File-Name: {name:?}"), &format!("Content-Length: {size}")];
        app.send(&format!("POST /{}/{route}", app.token), &headers, &[b'1'; 2000])
    };
    let large = claim("upload", "a.csv", 2_000_000_001);
    assert_eq!(large.status, 413);
    assert_holds(&large.json().to_string(), &["a.csv", "limit of 2000000000 bytes"]);
    assert_eq!(claim("upload", "a.osm.pbf", 1 << 60).status, 413);
    assert_eq!(claim("call", "", 5 << 20).status, 413);
    assert_holds(&claim("upload", "a.csv", 5000).json().to_string(), &["only a part of it"]);
    assert_eq!(app.post("call", "", b"{").status, 400);
    assert!(
        app.call("drag", json!({"shown": 7, "drag": {"count": 1, "site": 9, "to": [0, 0]}})).json()
            ["refused"]
            .is_object()
    );

    folder.fail(&format!("app --no-open --port {}", app.port), 1, &["cannot listen on port"]);
    folder.fail("app --no-open none.toml", 1, &["none.toml", "no such file"]);
    assert_eq!(app.post("quit", "", b"").status, 200);
    assert!(app.process.wait().unwrap().success());
}
