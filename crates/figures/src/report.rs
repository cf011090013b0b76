//! A page of headings, paragraphs, tables and figures that needs no other file.

use pmedian_text::Escaped;

use crate::Table;

/// Any smaller and a figure's text could not be read, so a narrow screen scrolls it instead.
const LEAST_SCALE: f64 = 0.78;

/// An HTML document, written from the top down. It has no script and fetches nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    title: String,
    /// The entries of the navigation, as HTML.
    links: Vec<String>,
    body: String,
}

impl Report {
    /// An empty report.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), links: Vec::new(), body: String::new() }
    }

    /// Begins a section, which the navigation links to.
    pub fn section(&mut self, heading: &str) {
        let (place, heading) = (self.links.len(), Escaped(heading));
        self.body += &format!("<h2 id=\"s{place}\">{heading}</h2>\n");
        self.links.push(format!("<a class=\"section\" href=\"#s{place}\">{heading}</a>\n"));
    }

    /// Has the navigation link to whatever is added next, by a short name.
    pub fn link(&mut self, name: &str) {
        let place = self.links.len();
        self.body += &format!("<div id=\"s{place}\"></div>\n");
        self.links.push(format!("<a href=\"#s{place}\">{}</a>\n", Escaped(name)));
    }

    /// Adds a heading within a section.
    pub fn heading(&mut self, heading: &str) {
        self.body += &format!("<h3>{}</h3>\n", Escaped(heading));
    }

    /// Adds a paragraph. Its first words, `lead`, are bold, and may be none.
    pub fn paragraph(&mut self, lead: &str, text: &str) {
        // A line must not break between a figure and its sign.
        let text = text.replace(" %", "\u{a0}%");
        self.body += &format!("<p><b>{}</b> {}</p>\n", Escaped(lead), Escaped(&text));
    }

    /// Adds text whose lines and spaces are kept.
    pub fn listing(&mut self, text: &str) {
        self.body += &format!("<pre>{}</pre>\n", Escaped(text));
    }

    /// Adds a table.
    pub fn table(&mut self, table: &Table) {
        self.body += &table.to_html();
    }

    /// Adds a table that shows only its summary until it is opened.
    pub fn folded_table(&mut self, summary: &str, table: &Table) {
        let (summary, table) = (Escaped(summary), table.to_html());
        self.body += &format!("<details><summary>{summary}</summary>\n{table}</details>\n");
    }

    /// Adds a figure. The SVG goes in as it is, so it must be your own.
    pub fn figure(&mut self, svg: &str, caption: &str) {
        let caption = Escaped(caption);
        let width =
            svg.split(" width=\"").nth(1).and_then(|rest| rest.split('"').next()?.parse().ok());
        let least = LEAST_SCALE * width.unwrap_or(0.0);
        self.body += &format!(
            "<figure>\n<div class=\"wide\" tabindex=\"0\" style=\"--least: {least:.0}px\">{svg}</div><figcaption>{caption}</figcaption></figure>\n"
        );
    }

    /// The whole page.
    pub fn to_html(&self) -> String {
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
             <nav>\n{links}</nav>\n<main>\n<h1>{title}</h1>\n{body}</main>\n</body>\n</html>\n",
            title = Escaped(&self.title),
            style = include_str!("report.css"),
            links = self.links.concat(),
            body = self.body,
        )
    }
}
