//! SVG figures and HTML pages, from plain data.

mod escape;
