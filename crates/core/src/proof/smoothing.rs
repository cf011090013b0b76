//! How much the master smooths the bound, and the schedule by which that falls.

/// The smoothing at the start, and the most that there ever is.
pub const FIRST_EPSILON: f64 = 0.01;
/// Below this, smoothing is lost in rounding.
pub const LEAST_EPSILON: f64 = 1e-12;
/// What is left of the smoothing after each stage.
pub const SHARPENING: f64 = 0.25;
/// The most steps that the master takes between pricings.
pub const MASTER_STEPS: usize = 80;

/// The scales that the master works to.
#[derive(Clone, Copy, Debug)]
pub struct Smoothing {
    /// Roughly the relative error that it brings.
    pub epsilon: f64,
    /// The difference in earnings at which sites get clearly different shares.
    pub tau: f64,
    /// About how much of the bound it hides: τ for each facility.
    pub blur: f64,
    /// About what a plan costs.
    pub cost: f64,
    /// About what one facility fewer would add to that.
    pub site_cost: f64,
    /// How many facilities a good plan has.
    pub facilities: f64,
}

impl Smoothing {
    /// For a plan of this cost, with so many facilities among so many points.
    pub fn new(cost: f64, facilities: usize, points: usize, epsilon: f64) -> Self {
        // With nearly a facility for each point, all the cost falls on the few points left over.
        let left_over = points.saturating_sub(facilities).max(1);
        let site_cost = cost / facilities.clamp(1, left_over) as f64;
        let (tau, facilities) = (epsilon * site_cost, facilities as f64);
        Self { epsilon, tau, blur: facilities * tau, cost, site_cost, facilities }
    }

    /// The ε that hides about this much of the bound.
    pub fn epsilon_for(&self, blur: f64) -> f64 {
        (blur / (self.facilities * self.site_cost)).clamp(LEAST_EPSILON, FIRST_EPSILON)
    }

    /// Whether it hides too little of a gap this wide for more stages to matter.
    pub fn is_sharp(&self, gap: f64) -> bool {
        self.blur < 0.01 * gap * self.cost
    }
}

/// The rounds of master and pricing at one smoothing.
#[derive(Debug, Default)]
pub struct Stage {
    rounds: usize,
}

impl Stage {
    /// The usual most rounds in a stage.
    pub const ROUNDS: usize = 20;
    /// The most while the trust region holds a price back, since the gap that shows then is false.
    pub const HELD_ROUNDS: usize = 200;

    /// Counts a round, and says whether it is the stage's last: the master has settled, or has had
    /// `most_rounds`. The next round then begins another stage.
    pub fn ends(&mut self, is_settled: bool, is_held: bool, most_rounds: usize) -> bool {
        self.rounds += 1;
        let ends =
            is_settled || self.rounds >= if is_held { Self::HELD_ROUNDS } else { most_rounds };
        self.rounds *= usize::from(!ends);
        ends
    }
}
