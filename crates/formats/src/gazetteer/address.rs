//! The columns that say where a row is, and what they say.

use std::borrow::Cow;

use pmedian_tables::{Table, named, numbered};
use pmedian_text::{quote, quote_all};

use super::countries;
use crate::job::Job;
use crate::words::{Words, split};
use crate::{Error, columns};

/// The remedy for rows that have addresses and no coordinates.
pub(crate) const ADVICE: &str = "to place rows by postcode or town, download a country's file from \
    download.geonames.org/export/zip and pass it as --places; or geocode them first, or pass --distances";

static POSTCODE: Words = Words::new(
    "zip zips zipcode zip_code zip5 zcta zcta5 postcode post_code postal postal_code postalcd pcd plz
     postleitzahl code_postal cp codigo_postal cap cep npa postnummer postnr postinumero kod_pocztowy
     psč irányítószám pin_code pincode eircode posta_kodu kode_pos индекс почтовый_индекс 邮编 邮政编码
     郵便番号 우편번호",
);
static TOWN: Words = Words::new(
    "city town village municipality locality suburb place_name post_town ort ortsname wohnort stadt
     gemeinde ville commune localité ciudad localidad municipio cidade città comune località plaats
     woonplaats stad postort poststed miasto miejscowość město obec város kaupunki şehir kota город
     城市 市区町村 도시 शहर المدينة",
);
/// Words that may mean a town, where no column surely does.
static PLACE: Words = Words::new("place location standort lieu lugar");
static COUNTRY: Words = Words::new(
    "country ctry cntry nation iso2 iso3 land länderkennzeichen ländercode lkz pays país paese nazione
     kraj ülke negara страна 国家 国 국가",
);
static REGION: Words = Words::new(
    "state province prov region county district admin1 prefecture bundesland kreis landkreis kanton
     canton département departement provincia provincie estado uf regione województwo область регион
     省 都道府県",
);
/// What may stand beside those words.
static ASIDE: Words = Words::new(
    "code name iso alpha 2 3 5 customer client kunde kunden ship shipping to delivery deliver billing
     destination dest site store depot address of de du",
);

/// What a row says. A part that it lacks is empty.
pub(super) struct Address<'a> {
    pub(super) postcode: Cow<'a, str>,
    pub(super) town: Cow<'a, str>,
    /// As [`countries::key`] gives it.
    pub(super) country: String,
    pub(super) regions: Vec<Cow<'a, str>>,
}

#[derive(Clone, Default)]
pub(super) struct AddressColumns {
    pub(super) postcode: Option<usize>,
    pub(super) town: Option<usize>,
    pub(super) country: Option<usize>,
    /// The country of every row, in place of a column.
    pub(super) only_country: Option<String>,
    pub(super) regions: Vec<usize>,
}

/// The columns that have one of these names, or else those that have one beside other words.
fn fitting(names: &[String], words: &Words) -> Vec<usize> {
    let those = |fits: &dyn Fn(&str) -> bool| {
        Vec::from_iter((0..names.len()).filter(|&at| fits(&names[at])))
    };
    let is_qualified = |name: &str| {
        let bare = |part: &str| {
            let mut core = split(part);
            core.retain(|word| !ASIDE.has(word));
            words.has(part) || words.has(&core.concat())
        };
        // As in `State/Province`, or `Zip (5 digits)`.
        name.split(['/', '(']).any(bare)
    };
    let exact = those(&|name| words.has(name));
    if exact.is_empty() { those(&is_qualified) } else { exact }
}

/// Whether a row has a name for a column of postcodes or of towns, while there are lists of places.
pub(crate) fn is_header(names: &[String], job: &Job<'_>) -> bool {
    let given = [&job.options.postcode, &job.options.town].into_iter().flatten();
    let is_given = || given.clone().any(|name| !named(names, name).is_empty());
    let has = |words: &&Words| !fitting(names, words).is_empty();
    job.options.gazetteer.0.is_some() && (is_given() || [&POSTCODE, &TOWN, &PLACE].iter().any(has))
}

/// Whether a table that has no positions is to get them from the lists.
pub(crate) fn locates(table: &Table, job: &Job<'_>) -> bool {
    let is_given =
        job.is_demand() && (job.options.postcode.is_some() || job.options.town.is_some());
    job.options.gazetteer.0.is_some()
        && (is_given || !job.by_name || is_header(&table.columns, job))
}

impl AddressColumns {
    /// The options were given for the demand. Another file takes those whose columns it has.
    pub(super) fn choose(table: &Table, job: &Job<'_>) -> Result<Self, Error> {
        let (names, options) = (&table.columns, job.options);
        let column = |option: &str, given: Option<&String>, words: &Words| {
            match (
                given.filter(|name| job.is_demand() || !named(names, name).is_empty()),
                fitting(names, words),
            ) {
                (Some(name), _) => columns::given(table, option, name).map(Some),
                (None, found) if found.len() < 2 => Ok(found.first().copied()),
                // They are then the same country, by its code and by its name.
                (None, found) if option == "country" => Ok(found.first().copied()),
                (None, found) => Err(Error::ambiguous(format!(
                    "more than one column may be the {option}: {}; pass --{option}",
                    quote_all(found.iter().map(|&column| &names[column]))
                ))),
            }
        };
        let postcode = column("postcode", options.postcode.as_ref(), &POSTCODE)?;
        let town = match column("town", options.town.as_ref(), &TOWN) {
            Ok(None) if postcode.is_none() => column("town", None, &PLACE)?,
            Err(_) if postcode.is_some() && options.town.is_none() => None,
            town => town?,
        };
        let is_column = |name: &&String| {
            !named(names, name).is_empty() || numbered(name, names.len()).is_some()
        };
        let code = options.country.as_ref().filter(|name| !is_column(name));
        let only_country = code.and_then(|code| countries::code(code)).map(str::to_owned);
        if let Some(code) = code.filter(|_| only_country.is_none() && job.is_demand()) {
            return Err(Error::options(format!(
                "--country is {}, which is neither a column nor a country's code such as DE",
                quote(code)
            )));
        }
        let country = column("country", options.country.as_ref().filter(is_column), &COUNTRY)?;
        // In a file that is not the demand's, its own column of countries wins.
        let country = country.filter(|_| only_country.is_none() || !job.is_demand());
        let only_country = only_country.filter(|_| country.is_none());
        let is_region = |column: &usize| !fitting(&names[*column..=*column], &REGION).is_empty();
        let regions = (0..names.len()).filter(is_region);
        let regions =
            regions.filter(|&own| ![postcode, town, country].contains(&Some(own))).collect();
        Ok(Self {
            postcode,
            town: town.filter(|&town| Some(town) != postcode || options.town.is_some()),
            country,
            only_country,
            regions,
        })
    }

    pub(super) fn is_empty(&self) -> bool {
        self.postcode.is_none() && self.town.is_none()
    }

    /// Each column in use, with the option that names it.
    pub(super) fn used(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let named = [("postcode", self.postcode), ("town", self.town), ("country", self.country)];
        let named = named.into_iter().filter_map(|(option, column)| Some((option, column?)));
        named.chain(self.regions.iter().map(|&column| ("region", column)))
    }

    pub(super) fn read<'a>(&self, table: &'a Table, row: usize) -> Address<'a> {
        let text =
            |column: Option<usize>| column.map_or("".into(), |own| table.cell(row, own).trimmed());
        Address {
            postcode: text(self.postcode),
            town: text(self.town),
            country: self
                .only_country
                .clone()
                .unwrap_or_else(|| countries::key(&text(self.country))),
            regions: self.regions.iter().map(|&column| text(Some(column))).collect(),
        }
    }
}
