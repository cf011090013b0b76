//! One part of the tasks, for one machine.

use std::fmt;
use std::str::FromStr;

use pmedian_geom::derive_seed;

/// Part `index` of `count`, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl Shard {
    /// The shard, of `count`, that has the task at this place in the list.
    ///
    /// Tasks are dealt in rounds. Each round begins at a random shard, because long and short
    /// tasks come in a cycle that would otherwise give some shards only the long ones.
    pub(super) fn of_task(place: usize, count: usize) -> Self {
        let first = derive_seed(0, &[(place / count) as u64]) % count as u64;
        Self { index: ((first + (place % count) as u64) % count as u64) as usize, count }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts =
            text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse::<u32>().ok()));
        match parts {
            Some((index, count)) if index < count as usize => {
                Ok(Self { index, count: count as usize })
            }
            _ => Err("write I/N with I from 0 to N - 1, as in 0/4"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_get_equal_parts_of_all_tasks_and_like_parts_of_every_other_task() {
        let counts = |step| {
            let mut counts = [0; 4];
            (0..4000).step_by(step).for_each(|place| counts[Shard::of_task(place, 4).index] += 1);
            counts
        };
        assert_eq!(counts(1), [1000; 4]);
        assert!(counts(2).iter().all(|count| (450..550).contains(count)));
    }

    #[test]
    fn only_parts_that_exist_are_read() {
        assert_eq!("3/4".parse(), Ok(Shard { index: 3, count: 4 }));
        for text in ["4/4", "0/0", "-1/4", "2", "a/b"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
