//! The picture of a plan in pixels, for a slide.

use std::io;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::Report;

/// Pixels for each of the SVG's, which keeps the text sharp on a large screen.
const SCALE: f32 = 2.0;

impl Report<'_> {
    /// [`Self::to_svg`] as a PNG. Its font is built in, so it is the same on every machine.
    ///
    /// # Errors
    /// If the picture cannot be drawn or encoded.
    pub fn to_png(&self) -> io::Result<Vec<u8>> {
        let mut options = Options::default();
        let fonts = options.fontdb_mut();
        // Its letters are about as wide as those that the picture is laid out for.
        fonts.load_font_data(dejavu::sans_condensed::regular().to_vec());
        fonts.load_font_data(dejavu::sans_condensed::bold().to_vec());
        let family = fonts.faces().flat_map(|face| &face.families).map(|(name, _)| name).next();
        let family = family.cloned().unwrap_or_default();
        fonts.set_sans_serif_family(family);

        let tree = Tree::from_str(&self.to_svg(), &options).map_err(io::Error::other)?;
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|side| (SCALE * side) as u32);
        let mut pixels = Pixmap::new(width, height).ok_or(io::ErrorKind::OutOfMemory)?;
        resvg::render(&tree, Transform::from_scale(SCALE, SCALE), &mut pixels.as_mut());
        pixels.encode_png().map_err(io::Error::other)
    }
}
