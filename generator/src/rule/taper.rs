//! How far a rule's carries reach beyond a numeral whose digits grow small towards its ends.

use super::Stage;
use crate::numeration::{Alphabet, Digit};

/// A digit with more values is not taken value by value.
const MAX_SPLIT: Digit = 64;

/// The range of each digit of a numeral. Sizes of ports follow from these, so they must not change.
#[derive(Clone, Debug, PartialEq)]
pub struct Taper {
    pub lowest: i32,
    pub ranges: Vec<Alphabet>,
}

impl Stage {
    fn carry_range(&self, range: &impl Fn(i32) -> Alphabet) -> Alphabet {
        let mut carries = Vec::new();
        let is_certain = self.cases.iter().any(|case| {
            let settled = case.when.is_settled_by(range);
            carries.extend((settled != Some(false)).then_some(case.carry));
            settled == Some(true)
        });
        carries.extend((!is_certain).then_some(0));
        carries
            .into_iter()
            .map(|carry| Alphabet::new(carry, carry))
            .reduce(Alphabet::hull)
            .unwrap_or(self.carries())
    }
}

impl Taper {
    fn at(&self, position: i32) -> Alphabet {
        let range =
            usize::try_from(position - self.lowest).ok().and_then(|index| self.ranges.get(index));
        range.map_or(Alphabet::new(0, 0), |range| range.hull(Alphabet::new(0, 0)))
    }

    /// By interval arithmetic, for each value of the position's own digit.
    #[must_use]
    pub fn after(&self, stage: &Stage) -> Self {
        let (window, mut known) = (stage.window(), rustc_hash::FxHashMap::default());
        let (below, above) = (window.anticipation as i32, window.memory as i32);
        let given = |position: i32, own: Alphabet| {
            let range = |at: i32| if at == position { own } else { self.at(at) };
            stage.zero.terms().fold(own, |sum, (power, factor)| {
                sum + stage.carry_range(&|offset| range(position - power + offset)).scaled(factor)
            })
        };
        let range = |position: i32| {
            let (own, seen) = (
                self.at(position),
                Vec::from_iter((position - above..=position + below).map(|at| self.at(at))),
            );
            *known.entry(seen).or_insert_with(|| {
                let each = (own.size() <= MAX_SPLIT).then(|| {
                    own.digits().map(|digit| given(position, Alphabet::new(digit, digit)))
                });
                let all = each
                    .and_then(|each| each.reduce(Alphabet::hull))
                    .unwrap_or_else(|| given(position, own));
                Alphabet::new(
                    all.low().max(stage.output.low()),
                    all.high().min(stage.output.high()),
                )
            })
        };
        let lowest = self.lowest - below;
        Self {
            lowest,
            ranges: (lowest..self.lowest + self.ranges.len() as i32 + above).map(range).collect(),
        }
    }

    /// The positions that can have a digit other than 0.
    pub fn used(&self) -> impl Iterator<Item = (i32, Alphabet)> {
        (self.lowest..).zip(self.ranges.iter().copied()).filter(|own| own.1 != Alphabet::new(0, 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeration::Laurent;
    use crate::rule::z;

    #[test]
    fn a_small_top_digit_carries_nothing() {
        let stage = Stage::new(Laurent::new(0, vec![-10, 1]), -12..=12, -6..=6)
            .carry(1, z(0).ge(6))
            .carry(-1, z(0).le(-6));
        let after = |top: Digit| {
            Taper { lowest: 0, ranges: vec![(-12..=12).into(), (0..=top).into()] }
                .after(&stage)
                .used()
                .collect::<Vec<_>>()
        };
        assert_eq!(after(3), [(0, (-5..=5).into()), (1, (-1..=4).into())]);
        assert_eq!(after(6)[2], (2, (0..=1).into()));
    }
}
