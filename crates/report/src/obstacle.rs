//! Why there is no plan: the limit, the rows at fault, and what would do.
//!
//! Messages are written as [`pmedian_text::spell`] takes them.

use pmedian::{Cause, Obstacle, Status, Tier};
use pmedian_scenario::Amount;
use pmedian_text::{count_text, quote};

use crate::account::Account;
use crate::numbers::{counted, enough_text, given_text, share_text, short_text, text_rounded_down};
use crate::sites_tried::{ONLY_NODES, SitesTried};

/// The rows that a message names. The JSON has them all.
const MOST_ROWS_NAMED: usize = 8;

impl Account<'_> {
    /// The whole explanation, for an answer with no plan.
    pub(crate) fn obstacle_message(&self) -> String {
        let mut sentences = Vec::new();
        if let Some(obstacle) = &self.answer.obstacle {
            sentences.push(self.cause_words(obstacle));
            sentences.extend(obstacle.covered_share.map(|share| {
                format!(
                    "--objective=coverage finds a plan for {} of the weight.",
                    share_text(share)
                )
            }));
            // Where no set of sites may open, every row is left, and none is at fault.
            let is_every_row = obstacle.rows.len() == self.scenario.study().weights().len();
            if !(obstacle.cause == Cause::SiteCounts && is_every_row) {
                sentences.extend(self.rows_words(obstacle));
            }
            sentences.extend(self.remedy_words(obstacle));
            sentences.extend(obstacle.enough_distance.map(|_| {
                String::from(match obstacle.is_least_distance {
                    true => "That distance is proven the least, to the digits shown.",
                    false => "That distance is not proven the least.",
                })
            }));
        }
        if self.sites_tried == SitesTried::RoadNodes {
            sentences.push(format!("{ONLY_NODES}; list such sites in --candidates."));
        }
        if self.answer.status != Status::Infeasible {
            let by_itself = self.answer.obstacle.as_ref().is_some_and(|own| own.ended_by_itself);
            sentences.push(String::from(match self.findings.seeks_proof {
                true if by_itself => "The solve ended by itself; another --seed may find a plan.",
                true => "A longer --time-limit may find a plan.",
                false => {
                    "Without --no-proof, the solve may find a plan or prove that there is none."
                }
            }));
        }
        sentences.join(" ")
    }

    fn cause_words(&self, obstacle: &Obstacle) -> String {
        let (study, terms) = (self.scenario.study(), self.scenario.terms());
        let with = self.p.map(|p| format!(" with {}", counted(p, "facility", "facilities")));
        let with = with.unwrap_or_default();
        let cannot = if self.answer.status == Status::Infeasible { "cannot be" } else { "was not" };
        let distance = study.max_distance().map(|d| format!("--max-distance={}", given_text(d)));
        let within = distance.as_ref().map_or(String::new(), |limit| format!(" within {limit}"));
        let (capacity, amount) = (self.capacity_option(), |value| short_text(value, 10));
        match obstacle.cause {
            Cause::Unreachable => format!(
                "Some demand {cannot} reached{with}: a pair that {} lacks cannot be served, so add \
                 the pairs, or delete the rows.",
                if study.lane_costs().is_some() {
                    "--costs or any --distances"
                } else {
                    "--distances"
                }
            ),
            Cause::MaxDistance => format!("Some demand {cannot} served{within}{with}."),
            Cause::ServiceLevel if !study.tiers().is_empty() => {
                let tier = |tier: &Tier| [tier.percent, tier.distance].map(given_text).join("@");
                let levels =
                    study.tiers().iter().map(tier).chain(study.service_level().map(given_text));
                let levels: Vec<_> =
                    levels.map(|level| format!("--service-level={level}")).collect();
                let beside = distance.map(|limit| format!(" and {limit}")).unwrap_or_default();
                format!("{}{beside} {cannot} met{with}.", levels.join(" with "))
            }
            Cause::ServiceLevel => {
                let level = given_text(study.service_level().unwrap_or(100.0));
                format!(
                    "--service-level={level} {cannot} met{with}: too little is{within}{}.",
                    self.unit_suffix()
                )
            }
            Cause::SiteCounts => {
                let given = [
                    ("--keep", !terms.keep.is_empty()),
                    ("--drop", !terms.drop.is_empty()),
                    ("--one-per", self.scenario.one_per().is_some()),
                ];
                let given = given.iter().filter(|own| own.1).map(|own| own.0);
                format!("{} {cannot} met{with}.", Vec::from_iter(given).join(" and "))
            }
            Cause::MinLoad => {
                let least = amount_option("min-load", &terms.min_load).unwrap_or_default();
                let beside = if capacity.is_empty() { "" } else { " beside " };
                let load = amount(study.loads().iter().sum());
                format!(
                    "{least} {cannot} met{beside}{capacity}{within}{with}: the load is {load} in all."
                )
            }
            Cause::MaxNew => {
                let (most, fixed) = (study.max_new().unwrap_or_default(), study.fixed().len());
                let today = study.candidates().unwrap_or_default().iter();
                let today = today.filter(|site| site.closing_cost.is_some()).count();
                let open = counted(fixed + today, "site is", "sites are");
                let beside = if capacity.is_empty() { "" } else { " beside " };
                format!(
                    "--max-new={most} {cannot} met{beside}{capacity}{within}{with}: {open} open today."
                )
            }
            Cause::SourceCapacity => {
                let most = amount_option("source-capacity", &terms.source_capacity);
                let sent =
                    study.sources().iter().map(|source| source.capacity).sum::<Option<f64>>();
                let sent =
                    sent.map(|sent| format!(", and the sources send {} at most", amount(sent)));
                format!(
                    "The facilities {} supplied within {}{with}: the weight is {} in all{}.",
                    cannot.replace("was", "were"),
                    most.unwrap_or_default(),
                    amount(study.total_weight()),
                    sent.unwrap_or_default()
                )
            }
            Cause::Areas => format!(
                "A plan{with}{within} {cannot} built on the ground that is left by {}.",
                crate::areas::options(study)
            ),
            Cause::Budget => format!(
                "The opening costs {cannot} kept within --budget={}{with}.",
                given_text(study.budget().unwrap_or_default())
            ),
            Cause::HeavyRows => format!(
                "A row is heavier than the capacity of any facility that can serve it \
                 ({capacity}); --split lets a row be shared among facilities."
            ),
            Cause::TotalCapacity { load, capacity: room } => format!(
                "There is too little capacity ({capacity}): the load is {} in all, and{with} \
                 there is room for {} at most.",
                amount(load),
                amount(room)
            ),
            Cause::Packing if !study.splits() => format!(
                "The load {cannot} fitted into the capacity ({capacity}){within}{with}, though \
                 there is room in all; --split lets a row be shared among facilities."
            ),
            _ => format!("The load {cannot} fitted into the capacity ({capacity}){within}{with}."),
        }
    }

    /// The options that set the capacities, with the value if one number is all that there is.
    fn capacity_option(&self) -> String {
        let terms = self.scenario.terms();
        let options = [("capacity", &terms.capacity), ("fixed-capacity", &terms.fixed_capacity)];
        let given = options.iter().filter_map(|(name, amount)| amount_option(name, amount));
        given.collect::<Vec<_>>().join(" and ")
    }

    fn rows_words(&self, obstacle: &Obstacle) -> Option<String> {
        let (rows, loads) = (&self.scenario.demand_file().rows, self.scenario.study().loads());
        let describe = |&row: &usize| {
            let load = format!("load {}", short_text(loads[row], 10));
            let details = [
                rows.name(row).map(|name| quote(&name)),
                (obstacle.cause == Cause::HeavyRows).then_some(load),
            ];
            match details.into_iter().flatten().collect::<Vec<_>>().join(", ") {
                details if details.is_empty() => rows.place(row),
                details => format!("{} ({details})", rows.place(row)),
            }
        };
        let named: Vec<_> = obstacle.rows.iter().take(MOST_ROWS_NAMED).map(describe).collect();
        let more = match obstacle.rows.len() - named.len() {
            0 => String::new(),
            more => format!(" and {} more", count_text(more)),
        };
        let label = if obstacle.cause == Cause::HeavyRows { "Too heavy" } else { "Not served" };
        (!named.is_empty()).then(|| format!("{label}: {}{more}.", named.join(", ")))
    }

    fn remedy_words(&self, obstacle: &Obstacle) -> Option<String> {
        let terms = self.scenario.terms();
        let is_number =
            |amount: &Option<Amount>| amount.as_ref().and_then(Amount::number).is_some();
        let is_one_number = terms.fixed_capacity.is_none() && is_number(&terms.capacity);
        let capacity = |least| match is_one_number {
            true => format!("--capacity={}", enough_text(least)),
            false => format!("a capacity of at least {} at every site", enough_text(least)),
        };
        let remedies = [
            obstacle.enough_p.map(|p| format!("--p={p}")),
            obstacle.enough_distance.map(|least| format!("--max-distance={}", enough_text(least))),
            obstacle.enough_capacity.map(capacity),
            obstacle.enough_min_load.map(|most| {
                match (is_number(&terms.min_load), text_rounded_down(most, 4)) {
                    (true, most) => format!("--min-load={}", most.replace(',', "")),
                    (false, most) => format!("no least load above {most}"),
                }
            }),
            obstacle.enough_max_new.map(|most| format!("--max-new={most}")),
            obstacle.enough_source_capacity.map(|least| match is_number(&terms.source_capacity) {
                true => format!("--source-capacity={}", enough_text(least)),
                false => format!("a capacity of at least {} at every source", enough_text(least)),
            }),
            obstacle.does_without_areas.then(|| "no ground barred".to_owned()),
        ];
        let remedies: Vec<_> = remedies.into_iter().flatten().collect();
        let joint = if obstacle.needs_both { " and " } else { " or " };
        (!remedies.is_empty()).then(|| format!("With {} there is a plan.", remedies.join(joint)))
    }
}

/// An option that is given, with its value if that is a number.
fn amount_option(name: &str, amount: &Option<Amount>) -> Option<String> {
    Some(match amount.as_ref()?.number() {
        Some(number) => format!("--{name}={}", given_text(number)),
        None => format!("--{name}"),
    })
}
