//! Towns by their names, and which lines of the lists are one town.

use std::collections::{HashMap, HashSet};

use pmedian_geom::Point;
use pmedian_tables::key;

use super::address::Address;
use super::list::Kind;
use super::{Gazetteer, Line, Mean, Miss, countries};

/// A town's lines are gathered into parts of about this radius, in kilometres.
const PART: f64 = 5.0;
/// Parts of one name are one town if a chain of such steps joins them: within a district, and
/// between two districts or two lists.
const STEPS: [f64; 2] = [20.0, 10.0];

pub(super) struct Towns {
    parts: HashMap<String, Vec<Part>>,
    /// The regions that the lists know, as keys.
    regions: HashSet<String>,
}

/// Neighbouring lines of one list, with one name and the same regions.
struct Part {
    first: Line,
    mean: Mean,
    /// Whether the name is its own, and not one in another language.
    is_own_name: bool,
}

/// What the usual spellings of a name share.
pub(super) fn name_key(name: &str) -> String {
    let word = |word: &str| match key(word).as_str() {
        "saint" | "sankt" | "sint" => "st".into(),
        "sainte" => "ste".into(),
        other => other.replace('ß', "ss").replace('ø', "o").replace('æ', "ae"),
    };
    name.split([' ', '-', '.']).map(word).collect()
}

/// The key of a name as it is typed without umlauts, if it has any.
fn typed_key(name: &str) -> Option<String> {
    let spelt = [('ä', "ae"), ('ö', "oe"), ('ü', "ue"), ('ø', "oe"), ('å', "aa")];
    let spell = |name: String, (letter, two): (char, &str)| name.replace(letter, two);
    (!name.is_ascii()).then(|| name_key(&spelt.into_iter().fold(name.to_lowercase(), spell)))
}

impl Gazetteer {
    fn have_same_regions(&self, a: Line, b: Line) -> bool {
        let list = self.list(a);
        a.list == b.list
            && list.country(a.row) == list.country(b.row)
            && list.regions(a.row).eq(list.regions(b.row))
    }

    fn are_one_town(&self, one: &Part, other: &Part) -> bool {
        let (a, b, apart) = (one.first, other.first, one.mean.kilometres_to(&other.mean));
        let list = self.list(a);
        let may_be_one = match list.kind {
            _ if a.list != b.list => true,
            Kind::Towns => false,
            // A city's outermost postcode may be listed under the next region.
            Kind::Postcodes
                if matches!((one.mean.count, other.mean.count), (1, 5..) | (5.., 1)) =>
            {
                true
            }
            _ => list.regions(a.row).next() == list.regions(b.row).next(),
        };
        may_be_one
            && self.is_in_country(b, list.country(a.row))
            && (apart <= STEPS[1]
                || apart <= STEPS[0]
                    && list.kind == Kind::Postcodes
                    && self.have_same_regions(a, b))
    }
}

impl Towns {
    pub(super) fn new(gazetteer: &Gazetteer) -> Self {
        let (mut parts, mut regions) = (HashMap::<_, Vec<Part>>::new(), HashSet::new());
        let mut last = None;
        for line in gazetteer.lines() {
            let list = gazetteer.list(line);
            if last.replace(line).is_none_or(|last| !gazetteer.have_same_regions(last, line)) {
                regions.extend(gazetteer.regions(line));
            }
            let (name, [ascii, others]) = (list.town(line.row), list.other_names(line.row));
            let own = [name_key(&name), name_key(&ascii)].into_iter().chain(typed_key(&name));
            let others = others.split(',').map(|other| (name_key(other), false));
            let mut names: Vec<_> = own.map(|key| (key, true)).chain(others).collect();
            names.sort_by(|a, b| a.0.cmp(&b.0));
            names.dedup_by(|a, b| a.0 == b.0);
            let mean = Mean::of(list.point(line.row));
            for (key, is_own_name) in names.into_iter().filter(|name| !name.0.is_empty()) {
                let same = parts.entry(key).or_default();
                let joins = |part: &&mut Part| {
                    part.mean.kilometres_to(&mean) <= PART
                        && gazetteer.have_same_regions(part.first, line)
                };
                match (list.kind != Kind::Towns)
                    .then(|| same.iter_mut().rev().find(joins))
                    .flatten()
                {
                    Some(part) => part.mean.add(mean),
                    None => same.push(Part { first: line, mean, is_own_name }),
                }
            }
        }
        Self { parts, regions }
    }

    pub(super) fn find(&self, gazetteer: &Gazetteer, address: &Address<'_>) -> Result<Point, Miss> {
        // A cell may go on with a region or a country, as in `Paris, TX`.
        let (parts, qualifiers) =
            match (self.parts.get(&name_key(&address.town)), address.town.split_once(',')) {
                (None, Some((town, rest))) => {
                    (self.parts.get(&name_key(town)), Vec::from_iter(rest.split(',')))
                }
                (parts, _) => (parts, Vec::new()),
            };
        let mut parts = Vec::from_iter(parts.into_iter().flatten());
        parts.retain(|part| gazetteer.is_in_country(part.first, &address.country));
        if parts.is_empty() {
            return Err(Miss::Unknown);
        }
        let is_in = |part: &Part, region: &String| gazetteer.regions(part.first).contains(region);
        // A region that no list knows may be the user's own, such as a sales area.
        for region in
            address.regions.iter().map(|own| name_key(own)).filter(|own| self.regions.contains(own))
        {
            parts.retain(|part| is_in(part, &region));
        }
        for (region, country) in qualifiers.iter().map(|own| (name_key(own), countries::code(own)))
        {
            let has_country =
                |part: &Part| Some(gazetteer.list(part.first).country(part.first.row)) == country;
            parts.retain(|part| region.is_empty() || is_in(part, &region) || has_country(part));
        }
        // Another town's nickname does not count against a town's own name, unless that town is larger.
        let population = |part: &Part| gazetteer.list(part.first).population(part.first.row);
        let largest =
            parts.iter().filter(|part| part.is_own_name).map(|part| population(part)).max();
        parts.retain(|part| part.is_own_name || Some(population(part)) > largest);

        let mut towns = Vec::new();
        while !parts.is_empty() {
            let (mut town, mut next) = (vec![parts.remove(0)], 0);
            while let Some(&part) = town.get(next) {
                town.extend(parts.extract_if(.., |other| gazetteer.are_one_town(part, other)));
                next += 1;
            }
            towns.push(town);
        }
        match &towns[..] {
            [] => Err(Miss::Elsewhere),
            [town] => {
                // The first list that has the town gives its position.
                let mut mean = town[0].mean;
                let others = town[1..].iter().filter(|part| part.first.list == town[0].first.list);
                others.for_each(|part| mean.add(part.mean));
                Ok(mean.point())
            }
            _ => Err(Miss::Several(towns.iter().map(|town| town[0].first).collect())),
        }
    }
}
