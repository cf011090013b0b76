//! The editions of the rules of the road.

use std::fmt;

/// Which rules turn an extract into distances. A proof holds only under those that it was made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum RoadRules {
    /// Those of 0.1.0: no ferries and no private roads, and a point may move into a tunnel.
    First = 1,
    /// Those since 0.1.1.
    #[default]
    Second = 2,
}

impl RoadRules {
    /// What a certificate records of them.
    pub fn number(self) -> u32 {
        self as u32
    }

    /// The rules of this number, if this version has them.
    pub fn numbered(number: u32) -> Option<Self> {
        [Self::First, Self::Second].into_iter().find(|rules| rules.number() == number)
    }
}

impl fmt::Display for RoadRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}
