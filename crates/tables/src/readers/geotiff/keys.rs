//! A GeoTIFF's coordinate system, from the keys of the OGC's GeoTIFF standard.

use pmedian_crs::Crs;
use pmedian_text::Notice;

use crate::{Error, Request};

// The keys, each followed by the values of it that matter here.
const MODEL_TYPE: u16 = 1024;
const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
const GEOGRAPHIC_CRS: u16 = 2048;
const DATUM: u16 = 2050;
const PROJECTED_CRS: u16 = 3072;
const METHOD: u16 = 3075;
const LINEAR_UNITS: u16 = 3076;
/// EPSG's codes for the metre, the foot and the US survey foot.
const UNITS: [(u16, f64); 3] = [(9001, 1.0), (9002, 0.3048), (9003, 1200.0 / 3937.0)];
/// The tag that holds the keys which are no whole numbers.
const DOUBLES: u16 = 34_736;

/// The codes of a geographic system and of its datum, the datum's name, and its inverse flattening.
const DATUMS: [(u16, u16, &str, f64); 3] = [
    (4326, 6326, "WGS_1984", 298.257_223_563),
    (4269, 6269, "North_American_Datum_1983", 298.257_222_101),
    (4258, 6258, "European_Terrestrial_Reference_System_1989", 298.257_222_101),
];
/// A method's code and its name, and what well-known text calls the two angles of its origin.
const METHODS: [(u16, &str, [&str; 2]); 6] = [
    (1, "Transverse_Mercator", ORIGIN),
    (8, "Lambert_Conformal_Conic_2SP", ORIGIN),
    (10, "Lambert_Azimuthal_Equal_Area", CENTRE),
    (11, "Albers_Conic_Equal_Area", CENTRE),
    (12, "Azimuthal_Equidistant", CENTRE),
    (24, "Sinusoidal", CENTRE),
];
const ORIGIN: [&str; 2] = ["central_meridian", "latitude_of_origin"];
const CENTRE: [&str; 2] = ["longitude_of_center", "latitude_of_center"];

pub(super) struct Keys {
    /// A header, and then four numbers for each key: its code, the tag that holds its value, a
    /// count, and the value or its place in that tag.
    pub(super) directory: Vec<u16>,
    pub(super) doubles: Vec<f64>,
    pub(super) citations: String,
}

impl Keys {
    fn find(&self, key: u16, tag: u16) -> Option<u16> {
        let mut entries = self.directory.as_chunks::<4>().0.iter().skip(1);
        entries.find(|entry| entry[..2] == [key, tag]).map(|entry| entry[3])
    }

    fn get(&self, key: u16) -> Option<u16> {
        self.find(key, 0)
    }

    /// Whether a cell's coordinates are those of its centre, and not of its corner.
    pub(super) fn locates_centres(&self) -> bool {
        self.get(RASTER_TYPE) == Some(PIXEL_IS_POINT)
    }

    pub(super) fn system(
        &self,
        request: &Request<'_>,
        notices: &mut Vec<Notice>,
    ) -> Result<Option<Crs>, Error> {
        let listed = |code: u16| code.to_string().parse::<Crs>().ok();
        let unit = UNITS.iter().find(|own| self.get(LINEAR_UNITS) == Some(own.0)).map(|own| own.1);
        // A file may give a listed system in another unit than its own.
        let has_unit = |crs: &Crs| {
            crs.unit().zip(unit).is_none_or(|(own, unit)| (own.metres() / unit - 1.0).abs() < 1e-9)
        };
        let known = match self.get(MODEL_TYPE) {
            Some(GEOGRAPHIC) => {
                self.get(GEOGRAPHIC_CRS).and_then(listed).or_else(|| listed(self.datum()?.0))
            }
            _ => self.get(PROJECTED_CRS).and_then(listed).filter(has_unit),
        };
        // A system that EPSG does not list, such as Mollweide's, may be cited in well-known text.
        let cited = self.citations.split_once("ESRI PE String = ");
        let text = match (known, cited) {
            (Some(known), _) => return Ok(Some(known)),
            (_, Some((_, text))) => text.split('|').next().unwrap_or(text).to_owned(),
            _ if self.get(MODEL_TYPE) != Some(PROJECTED) => return Ok(None),
            _ => {
                let unit = unit.map(|metres| format!(",UNIT[\"unit\",{metres}]"));
                match (self.projection(), unit.unwrap_or_default()) {
                    (Some(parts), unit) => format!("PROJCS[\"its own system\",{parts}{unit}]"),
                    _ if request.crs.is_some() => return Ok(None),
                    (None, unit) => format!("LOCAL_CS[\"its own system\"{unit}]"),
                }
            }
        };
        request.stated_crs(&text, notices)
    }

    fn datum(&self) -> Option<(u16, u16, &'static str, f64)> {
        let given = [GEOGRAPHIC_CRS, DATUM].map(|key| self.get(key));
        DATUMS.into_iter().find(|own| given[0] == Some(own.0) || given[1] == Some(own.1))
    }

    /// The datum, the method and the parameters as well-known text, if they are common ones.
    fn projection(&self) -> Option<String> {
        let (.., datum, flattening) = self.datum()?;
        let (_, method, [lon, lat]) = METHODS.iter().find(|own| self.get(METHOD) == Some(own.0))?;
        // Writers differ in whether an origin is a natural one, a false one or a centre.
        let parameters: [(&str, &[u16]); 7] = [
            ("standard_parallel_1", &[3078]),
            ("standard_parallel_2", &[3079]),
            (lon, &[3080, 3084, 3088]),
            (lat, &[3081, 3085, 3089]),
            ("false_easting", &[3082, 3086]),
            ("false_northing", &[3083, 3087]),
            ("scale_factor", &[3092]),
        ];
        let parameter = |(name, keys): (&str, &[u16])| {
            let place = keys.iter().find_map(|&key| self.find(key, DOUBLES))?;
            Some(format!(",PARAMETER[\"{name}\",{}]", self.doubles.get(usize::from(place))?))
        };
        let parameters: String = parameters.into_iter().filter_map(parameter).collect();
        Some(format!(
            "GEOGCS[\"{datum}\",DATUM[\"{datum}\",SPHEROID[\"{datum}\",6378137,{flattening}]],\
             PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433]],\
             PROJECTION[\"{method}\"]{parameters}"
        ))
    }
}
