//! The families of bases that have a digit elimination in closed form. A base belongs to one if a
//! small power of it, or of its inverse, does.

mod quadratic;
mod rational;

use super::{MAX_REACH, Stage};
use crate::numeration::{Base, Digit};

#[derive(Clone, Debug)]
pub struct Family {
    /// The algorithm's name.
    pub name: String,
    /// Removes the greatest digit: from `0..=size` to `0..size`.
    pub elimination: Stage,
    /// Brings the sum of two digits into the elimination's input, where the paper has such a stage.
    pub opening: Option<Stage>,
    /// Further stages that are cheaper, or take more digits at once.
    pub shortcuts: Vec<Stage>,
    /// Whether the paper prints the algorithm.
    pub in_paper: bool,
}

impl Family {
    fn printed(name: &str, elimination: Stage) -> Self {
        Self {
            name: name.into(),
            elimination,
            opening: None,
            shortcuts: Vec::new(),
            in_paper: true,
        }
    }

    /// The number of digits that the elimination leaves.
    pub fn size(&self) -> Digit {
        self.elimination.output.size()
    }

    fn spread(self, step: i32) -> Self {
        let places = if step.abs() == 1 {
            String::new()
        } else {
            format!(" on digits {} apart", step.abs())
        };
        Self {
            name: format!("{}{}{places}", self.name, if step < 0 { " mirrored" } else { "" }),
            elimination: self.elimination.spread(step),
            opening: self.opening.map(|stage| stage.spread(step)),
            shortcuts: self.shortcuts.iter().map(|stage| stage.spread(step)).collect(),
            in_paper: self.in_paper,
        }
    }
}

/// The families that a base belongs to, smallest alphabet first.
pub fn families(base: &Base) -> Vec<Family> {
    let mut found = Vec::new();
    for power in base.powers() {
        let (f, step) = (&power.polynomial, power.spread as i32);
        let mirrored: Vec<Digit> = f.iter().rev().map(|c| c * f[0].signum()).collect();
        let of = |f: &[Digit]| rational::family(f).or_else(|| quadratic::family(f));
        found.extend(
            of(f).map(|family| family.spread(step)).or_else(|| Some(of(&mirrored)?.spread(-step))),
        );
    }
    found.retain(|family| family.elimination.comparisons().iter().all(|c| c.0.abs() <= MAX_REACH));
    found.sort_by_key(Family::size);
    found
}
