//! Countries, by their codes of ISO 3166 and by their names.

use std::collections::HashMap;
use std::sync::LazyLock;

use isocountry::CountryCode;
use pmedian_tables::key as letters;

/// A code, and then the names and the signs on cars that people write beside the standard's.
const ALIASES: &str = "\
    AE UAE; AT A Österreich Oesterreich Autriche; BE B België Belgique Belgien; BG България; \
    BN Brunei; BR Brasil; CD DRC DR_Congo; CH Schweiz Suisse Svizzera; CI Ivory_Coast; CN 中国; \
    CV Cape_Verde; CZ Czech_Republic Česko Tschechien; DE D Deutschland Allemagne Duitsland Alemania \
    Germania; DK Danmark Dänemark; EE Eesti; ES E España Spanien Espagne; FI Suomi; FR F Frankreich \
    Frankrijk Francia; GB UK United_Kingdom Great_Britain England Scotland Wales Northern_Ireland \
    Großbritannien Royaume-Uni; GR EL Ελλάδα; HR Hrvatska; HU H Magyarország Ungarn; IE Éire Irland; \
    IN भारत; IS Ísland; IT I Italia Italien Italie; JP 日本; KP North_Korea; KR Korea South_Korea \
    Republic_of_Korea 대한민국 한국; LA Laos; LT Lietuva; LU L Luxemburg; LV Latvija; \
    MK North_Macedonia; NL Holland The_Netherlands Nederland Niederlande Pays-Bas; NO N Norge; \
    PL Polska Polen; PT P; RU Russia Россия; SE S Sverige Schweden; SI Slovenija; SK Slovensko; \
    SY Syria; SZ Eswatini Swaziland; TR Türkiye Turkey; UA Україна; US United_States; XK XKX Kosovo";

static CODES: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let listed = CountryCode::iter().flat_map(|country| {
        let (code, name) = (country.alpha2(), country.name());
        let short = name.split([',', '(']).next().unwrap_or(name);
        [code, country.alpha3(), name, short].map(|name| (letters(name), code))
    });
    let mut codes = HashMap::new();
    for (name, code) in listed {
        // Of `Congo` and `Congo (Democratic Republic of the)`, the first keeps the name.
        codes.entry(name).or_insert(code);
    }
    for names in ALIASES.split("; ") {
        codes.extend(names.split(' ').map(|name| (letters(name), &names[..2])));
    }
    codes
});

/// The two letters of a country, if it is known.
pub(super) fn code(name: &str) -> Option<&'static str> {
    CODES.get(&letters(name)).copied()
}

/// What two spellings of a country share: its code, or else the letters of its name.
pub(super) fn key(name: &str) -> String {
    code(name).map_or_else(|| letters(name), str::to_owned)
}
