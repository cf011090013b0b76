//! How quickly a proof moves on, by the size of its problem.

use pmedian_core::proof::{FIRST_EPSILON, SHARPENING};

use crate::ProofOptions;

/// A problem with no more points and sites than these is small.
const FEW_POINTS: usize = 2000;
const FEW_SITES: usize = 20;
/// Up to this many points the whole search takes only milliseconds. It also sets the order of the
/// facilities, which a shorter one would change for those who have stored results.
const WHOLE_SEARCH_UP_TO: usize = 500;
/// A proof to this gap finds the best plan itself. A looser one may end with the search's.
const CLOSE_GAP: f64 = 1e-5;

/// The settings that trade the work in a round against the number of rounds.
#[derive(Clone, Copy)]
pub(crate) struct Schedule {
    /// The effort of the first search, and the steps of the tree before there is another.
    pub(crate) search_effort: f64,
    pub(crate) search_again_from: usize,
    /// The smoothing at the root, and what is left of it after each stage.
    pub(crate) first_epsilon: f64,
    pub(crate) sharpening: f64,
    /// The master stops when 8 steps gain less than this many τ for each site.
    pub(crate) least_gain: f64,
    /// Whether a stage that shows a gap goes on while the master is unfinished. Under less
    /// smoothing it would be slower still to finish.
    pub(crate) waits_for_master: bool,
    /// Peaks are placed to this many √ε, since an error in place costs its square in value.
    pub(crate) climb_accuracy: f64,
    /// A site that is idle for this many rounds leaves the pool.
    pub(crate) patience: u8,
    /// With many sites, a tree seldom closes a gap of this fraction of the cost. The root's bound
    /// is then what the user gets, so it is raised as far as it goes before any branch,
    pub(crate) wide_gap: f64,
    /// and a pass of cuts need close no more than this fraction of the gap for another to follow.
    pub(crate) closed_by_cuts: f64,
    /// The most splits that strong branching tries.
    pub(crate) trials: usize,
}

impl Schedule {
    pub(crate) const USUAL: Self = Self {
        search_effort: 1.0,
        search_again_from: 1,
        first_epsilon: FIRST_EPSILON,
        sharpening: SHARPENING,
        least_gain: 4e-3,
        waits_for_master: false,
        climb_accuracy: 0.3,
        patience: 4,
        wide_gap: 5e-5,
        closed_by_cuts: 0.03,
        trials: 6,
    };
    /// The relaxation is nearly always whole, and its shares lead to the optimum sooner than a
    /// longer search would.
    const SMALL: Self = Self {
        search_effort: 0.25,
        search_again_from: 8,
        first_epsilon: 0.02,
        sharpening: 0.15,
        least_gain: 0.02,
        waits_for_master: true,
        climb_accuracy: 0.1,
        patience: 2,
        trials: 2,
        ..Self::USUAL
    };
    /// On few points one round settles a stage, and one branch nearly always closes the gap.
    const SAMPLE: Self = Self {
        first_epsilon: 0.03,
        sharpening: 0.06,
        wide_gap: 1e-3,
        closed_by_cuts: 1.0,
        trials: 2,
        ..Self::USUAL
    };

    pub(crate) fn new(points: usize, sites: usize, options: &ProofOptions) -> Self {
        if options.is_sample {
            Self::SAMPLE
        } else if points > FEW_POINTS || sites > FEW_SITES || options.gap > CLOSE_GAP {
            Self::USUAL
        } else if points <= WHOLE_SEARCH_UP_TO {
            Self { search_effort: Self::USUAL.search_effort, ..Self::SMALL }
        } else {
            Self::SMALL
        }
    }
}
