//! Values as digits in some base.
//!
//! A value is first `spread`: bits and digits with small weights, at powers of the base. Each position's
//! `totals` are then added up in binary. What follows takes no carry (`rows`, `top`), or reads all
//! positions by a prefix network (`scan`): for the `sign`, or for the `normal` form. In a base ±2^k the
//! binary `heap` does the first half.

mod copies;
mod heap;
mod normal;
mod output;
mod pairs;
mod rows;
mod scan;
mod sign;
mod spread;
mod top;
mod totals;

pub use output::WiredDigits;
pub use sign::is_decided_at_the_top;

use super::DatapathBuilder;
use super::labels::Label;
use crate::ledger::{
    ChainBase, ChainPurpose, ChainStep, DigitChain, Lemma, PlacedDigit, SignFlags, position_ranges,
};
use crate::numeration::{Alphabet, Base};

/// A value on its way to other digits, and the steps that it has taken.
#[derive(Clone)]
pub struct DigitWork {
    base: Base,
    label: Label,
    digits: Vec<PlacedDigit>,
    steps: Vec<ChainStep>,
    /// It is needed only modulo this power of the base.
    below: Option<i32>,
}

impl DigitWork {
    fn new(base: &Base, label: &Label, digits: Vec<PlacedDigit>) -> Self {
        Self { base: base.clone(), label: label.clone(), digits, steps: Vec::new(), below: None }
    }

    fn step(&mut self, lemma: Lemma, takes: Vec<PlacedDigit>, gives: Vec<PlacedDigit>) {
        self.digits = gives.clone();
        self.steps.push(ChainStep { lemma, takes, gives });
    }

    /// Leaves out what the modulus makes needless.
    fn trim(&mut self) {
        if let Some(top) =
            self.below.filter(|&top| self.digits.iter().any(|digit| digit.position >= top))
        {
            let kept = self.digits.iter().filter(|digit| digit.position < top).cloned().collect();
            self.step(Lemma::Drop(top), self.digits.clone(), kept);
        }
    }

    /// For gates that keep the value.
    fn recoding(&self) -> Lemma {
        self.below.map_or(Lemma::Recode, Lemma::RecodeBelow)
    }

    /// The lowest position, and the range of each total from there up.
    fn ranges(&self) -> Option<(i32, Vec<Alphabet>)> {
        position_ranges(&self.digits)
    }

    /// What holds every total, and 0.
    fn hull(&self) -> Option<Alphabet> {
        Some(self.ranges()?.1.into_iter().fold(Alphabet::new(0, 0), Alphabet::hull))
    }

    /// What the wires of the next step are named after.
    fn stem(&self, what: &str) -> String {
        format!("{}_{what}{}", self.label.name, self.steps.len() + 1)
    }
}

impl DatapathBuilder<'_> {
    /// Puts a chain in the ledger, and gives its last digits.
    fn claim_chain(
        &mut self,
        mut work: DigitWork,
        purpose: ChainPurpose,
        flags: Option<SignFlags>,
    ) -> Vec<PlacedDigit> {
        if work
            .steps
            .last()
            .is_none_or(|step| step.gives != work.digits || step.lemma == Lemma::Legal)
        {
            work.step(Lemma::Same, work.digits.clone(), work.digits.clone());
        }
        self.path.chains.push(DigitChain {
            purpose,
            base: ChainBase::of(&work.base),
            steps: work.steps,
            flags,
        });
        work.digits
    }
}
