//! The rules that a plan keeps.

use crate::{Breach, Placement, Service, Study};

/// How far a row's shares may be from adding up to 1.
const SHARES: f64 = 1e-12;

/// The fixed sites and then the new facilities, if the study allows each of those.
pub(super) fn with_fixed(study: &Study, new: &[Placement]) -> Result<Vec<Placement>, Breach> {
    let fixed = study.fixed().len();
    let mut taken = vec![false; study.candidates().map_or(0, <[_]>::len)];
    let mut is_refused =
        |placement: &Placement| match (*placement, study.places_anywhere(), study.demand()) {
            (Placement::Candidate(index), ..) => {
                taken.get_mut(index).is_none_or(|taken| std::mem::replace(taken, true))
            }
            (Placement::Anywhere(point), true, Some(demand)) => {
                demand.metric().check(point).is_err()
            }
            _ => true,
        };
    match new.iter().position(|placement| is_refused(placement) || !study.may_build(*placement)) {
        Some(index) => Err(Breach::Placement(fixed + index)),
        None => Ok((0..fixed).map(Placement::Fixed).chain(new.iter().copied()).collect()),
    }
}

/// The part of each row that is not served, if the shares are valid.
pub(super) fn unserved(study: &Study, services: &[Service]) -> Result<Vec<(u32, f64)>, Breach> {
    let mut rows = services.chunk_by(|a, b| a.row == b.row).peekable();
    let (may_leave, mut unserved) = (study.may_leave_unserved(), Vec::new());
    for row in 0..study.weights().len() {
        let parts = rows.next_if(|parts| parts[0].row as usize == row).unwrap_or_default();
        let left = 1.0 - parts.iter().map(|part| part.share).sum::<f64>();
        let is_valid = match parts {
            [] => may_leave || !study.has_demand(row),
            [_] if left == 0.0 => true,
            _ => {
                study.splits()
                    && (left >= -SHARES && (may_leave || (parts.len() > 1 && left <= SHARES)))
                    && parts.iter().all(|part| part.share > 0.0)
                    && parts.is_sorted_by(|a, b| a.facility < b.facility)
            }
        };
        if !is_valid {
            return Err(Breach::Shares(row));
        } else if may_leave && left > SHARES {
            unserved.push((row as u32, left));
        }
    }
    Ok(unserved)
}

pub(super) fn check_distances(
    study: &Study,
    services: &[Service],
    unserved_weight: f64,
) -> Result<(), Breach> {
    let beyond = |reach: f64| services.iter().filter(move |service| service.distance > reach);
    let mut too_far = beyond(study.limit().map_or(f64::MAX, |limit| study.reach_of(limit)));
    if let Some(service) =
        too_far.find(|it| it.distance.is_infinite() || study.has_demand(it.row as usize))
    {
        return Err(Breach::Distance(service.row as usize));
    }
    let is_kept = study.allowances().into_iter().all(|allowance| {
        let far = beyond(study.reach_of(allowance.distance)).map(|it| weight(study, it));
        fits(unserved_weight + far.sum::<f64>(), allowance.far_weight)
    });
    if is_kept { Ok(()) } else { Err(Breach::ServiceLevel) }
}

/// The least distance that has no more than `far_weight` served from beyond it.
pub(super) fn level_distance(study: &Study, services: &[Service], far_weight: f64) -> f64 {
    let mut parts: Vec<_> = services.iter().map(|it| (it.distance, weight(study, it))).collect();
    parts.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let mut beyond = 0.0;
    let last = parts.into_iter().find(|&(_, weight)| {
        beyond += weight;
        !fits(beyond, far_weight)
    });
    last.map_or(0.0, |(distance, _)| distance)
}

pub(super) fn fits(amount: f64, limit: f64) -> bool {
    amount <= limit * (1.0 + Study::ROUNDING)
}

fn weight(study: &Study, service: &Service) -> f64 {
    service.share * study.weights()[service.row as usize]
}
