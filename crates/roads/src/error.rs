//! Why an extract cannot be read, or points cannot be placed on it.

use std::io;

use pmedian_study::geom::PointError;
use pmedian_text::{count_text, quote};

use crate::{Travel, limits};

const CUT_SMALLER: &str = "cut out the area that you need, for instance with osmium extract";

/// Why there is no network. The text is written as `pmedian_text::spell` takes it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something is wrong with this file.
    #[error("{}: {fault}", quote(name))]
    File {
        /// The last part of its path.
        name: String,
        /// What is wrong.
        fault: Box<Error>,
    },
    /// It cannot be opened or read.
    #[error("cannot read the roads: {0}")]
    Io(io::Error),
    /// It is some other kind of file.
    #[error(
        "this is not an .osm.pbf file; download the extract in that format, or convert \
         OpenStreetMap's XML with osmium cat map.osm -o map.osm.pbf"
    )]
    NotPbf,
    /// It ends within a block.
    #[error("the file is cut short; download or copy it again")]
    CutShort,
    /// Its bytes make no sense.
    #[error("the file is damaged ({0}); download or copy it again")]
    Damaged(&'static str),
    /// It uses a part of the format that is not read.
    #[error(
        "the file needs {}, which is not supported; use an ordinary extract, or write it again \
         with osmium cat map.osm.pbf -o plain.osm.pbf", quote(.0)
    )]
    Unsupported(String),
    /// It holds several versions of the same ways.
    #[error(
        "this is a file of history, with several versions of each way; keep today's with osmium \
         time-filter map.osh.pbf -o map.osm.pbf"
    )]
    History,
    /// It is larger than [`limits::MAX_BYTES`].
    #[error("the extract is larger than the limit of 10 GB; {CUT_SMALLER}")]
    TooManyBytes,
    /// It has more than [`limits::MAX_SEGMENTS`].
    #[error(
        "the extract has more than the limit of {} road segments; {CUT_SMALLER}",
        count_text(limits::MAX_SEGMENTS)
    )]
    TooManySegments,
    /// It has no road that the traveller can use and return from.
    #[error(
        "the extract has no roads for a round trip with --travel={0}; check that it is complete \
         and has both ways and nodes, or choose another traveller"
    )]
    NoRoads(Travel),
    /// A point or a site is no longitude and latitude.
    #[error("{name}: {cause}; roads need longitudes and latitudes, or a known --crs")]
    Position {
        /// Which one.
        name: String,
        /// What is wrong with it.
        cause: PointError,
    },
    /// Points or sites lie well outside the extract.
    #[error(
        "outside the extract, which covers {area}: {names}; {}",
        if *swapped { "longitude and latitude seem to be swapped, so name them with --lon and --lat" }
        else { "use an extract that covers them, or leave them out" }
    )]
    #[non_exhaustive]
    Outside {
        /// Some of them, each with its distance from the roads.
        names: String,
        /// The extract's longitudes and latitudes.
        area: String,
        /// Whether all of them would be inside with their coordinates swapped.
        swapped: bool,
    },
    /// The table of distances would have more than [`limits::MAX_PAIRS`].
    #[error(
        "{} points and {} sites on the roads make more than the limit of {} pairs; list fewer \
         sites with --candidates, merge nearby points, or use a smaller extract",
        count_text(*points), count_text(*sites), count_text(limits::MAX_PAIRS)
    )]
    TooManyPairs {
        /// The number of points.
        points: usize,
        /// The number of fixed sites and candidates.
        sites: usize,
    },
    /// The shortest paths would take more than [`limits::MAX_STEPS`].
    #[error(
        "{} searches of {} junctions are past the limit of 20 billion steps; list fewer sites \
         with --candidates, or {CUT_SMALLER}", count_text(*searches), count_text(*nodes)
    )]
    TooManySteps {
        /// The number of points or of sites, whichever is less.
        searches: usize,
        /// The nodes of the network.
        nodes: usize,
    },
}
