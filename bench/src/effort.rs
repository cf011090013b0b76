//! How much of a suite is run, and the suites of docs/performance.md with their own limits.

use super::suites::Suite;

/// Limits, each of which applies only where a suite itself would take more.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// For one solve of pmedian or of a release.
    pub(super) seconds: f64,
    /// Of each set of studies.
    pub(super) instances: usize,
    /// The seconds of a peer on a study.
    pub(super) cap: f64,
    /// How many of a set's instances a peer gets too.
    pub(super) peer_instances: usize,
}

pub(super) const ALL: usize = usize::MAX;
const FULL: Effort =
    Effort { seconds: f64::INFINITY, instances: ALL, cap: f64::INFINITY, peer_instances: ALL };
/// For sets of which every instance is soon proven.
const RACE: Effort = Effort { seconds: 10.0, instances: ALL, cap: 8.0, peer_instances: 6 };
/// For sets in which many instances take all of their time.
const BRIEF: Effort = Effort { seconds: 5.0, instances: 6, cap: 0.0, peer_instances: ALL };

/// The most important come first. So do those that give peak memory, which would count this
/// process's own once it has solved a study.
pub(super) const PAGE: &[(Suite, Effort)] = &[
    (Suite::Small, FULL),
    (Suite::Million, FULL),
    (Suite::ManyRows, FULL),
    (Suite::Table, FULL),
    (Suite::Roads, FULL),
    (Suite::Hard, Effort { peer_instances: 2, ..FULL }),
    (Suite::Random, FULL),
    (Suite::Fl1400, FULL),
    (Suite::Seeds, FULL),
    (Suite::Proofs, FULL),
    (Suite::Core, FULL),
    (Suite::Large, FULL),
    (Suite::Pmed, RACE),
    (Suite::Sphere, FULL),
    (Suite::Verify, FULL),
    (Suite::Network, Effort { cap: 10.0, ..FULL }),
    (Suite::TwoStage, Effort { cap: 5.0, peer_instances: 2, ..BRIEF }),
    (Suite::Warehouses, Effort { peer_instances: 4, ..RACE }),
    (Suite::Whole, Effort { peer_instances: 4, ..RACE }),
    (Suite::Tsplib, BRIEF),
    (Suite::Opening, Effort { instances: 12, ..BRIEF }),
    (Suite::Distance, Effort { instances: 12, ..BRIEF }),
    (Suite::Service, Effort { instances: 2, ..BRIEF }),
    (Suite::Capacity, BRIEF),
    (Suite::WholeRows, BRIEF),
    (Suite::CentreGraphs, Effort { cap: 3.0, peer_instances: 4, ..RACE }),
    (Suite::CentreMaps, Effort { instances: 4, ..BRIEF }),
    (Suite::CoverageCities, BRIEF),
    (Suite::CoverageAnywhere, BRIEF),
    #[cfg(unix)]
    (Suite::App, FULL),
];

impl Effort {
    /// The tighter of each.
    pub(super) fn and(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.min(other.seconds),
            instances: self.instances.min(other.instances),
            cap: self.cap.min(other.cap),
            peer_instances: self.peer_instances.min(other.peer_instances),
        }
    }
}

/// At most so many items, evenly spaced from the first to the last.
pub(super) fn spaced<T>(items: &[T], most: usize) -> Vec<&T> {
    let count = most.min(items.len());
    let steps = count.max(2) - 1;
    (0..count).map(|step| &items[(step * (items.len() - 1) + steps / 2) / steps]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_is_evenly_spaced_from_the_first_to_the_last() {
        let sample = |length, most| -> Vec<usize> {
            spaced(&Vec::from_iter(0..length), most).into_iter().copied().collect()
        };
        assert_eq!(sample(10, 4), [0, 3, 6, 9]);
        assert_eq!(sample(9, 2), [0, 8]);
        assert_eq!(sample(9, 1), [0]);
        assert_eq!(sample(3, ALL), [0, 1, 2]);
        assert!(sample(0, 2).is_empty());
    }
}
