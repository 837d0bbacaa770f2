//! Two narrow digits at a position tell their carry sooner than their total does.

use std::sync::Arc;

use num_traits::One;

use super::DigitWork;
use super::copies::{Lookup, can_list};
use super::totals::total_code;
use crate::datapath::build::DatapathBuilder;
use crate::datapath::cells::{SmallFunction, Urgency, combinations};
use crate::ledger::{PlacedDigit, by_position, total_range};
use crate::numeration::{Code, Spelling};

const MAX_PAIR_BITS: usize = 8;

fn is_pair(digits: &[&PlacedDigit]) -> bool {
    let bits: usize = digits.iter().map(|digit| digit.bits.len()).sum();
    digits.len() == 2
        && bits <= MAX_PAIR_BITS
        && can_list(digits)
        && digits.iter().all(|digit| digit.weight.is_one() && digit.code.weights().is_some())
}

/// Whether each position below `top` has a pair or one plain digit, and some have a pair.
pub fn has_pairs(digits: &[PlacedDigit], top: i32) -> bool {
    let all = by_position(digits);
    let low = || all.range(..top).map(|own| own.1);
    low().any(|own| is_pair(own))
        && low().all(|own| is_pair(own) || matches!(own[..], [only] if only.weight.is_one()))
}

/// The bits of both, read as one digit whose value is their total.
fn joined(pair: &[&PlacedDigit]) -> Option<PlacedDigit> {
    let codes: Vec<_> = pair.iter().map(|digit| digit.code.clone()).collect();
    let bits: Vec<_> = pair.iter().flat_map(|digit| digit.bits.clone()).collect();
    let mut table = vec![None; 1 << bits.len()];
    for (code, digits) in combinations(&codes) {
        table[code as usize] = Some(digits.iter().sum());
    }
    let code = Code::new(total_range(pair)?, Spelling::Table(table)).ok()?;
    Some(PlacedDigit::new(pair[0].position, &Arc::new(code), bits))
}

impl DatapathBuilder<'_> {
    /// Each position below `top` as one digit, twice: in the bits that it has, and added up by gates.
    pub(super) fn joined_and_added(
        &mut self,
        work: &DigitWork,
        digits: &[PlacedDigit],
        top: i32,
    ) -> Option<[Vec<PlacedDigit>; 2]> {
        let (mut as_given, mut totals, mut lookups) = (Vec::new(), Vec::new(), Vec::new());
        let all = by_position(digits);
        let (pairs, singles): (Vec<_>, Vec<_>) =
            all.range(..top).map(|own| own.1).partition(|own| own.len() > 1);
        for pair in pairs {
            let result = total_code(total_range(pair)?);
            as_given.push(joined(pair)?);
            totals.push(PlacedDigit::new(pair[0].position, &Arc::new(result.clone()), Vec::new()));
            lookups.push(
                Lookup::new(pair, SmallFunction::Sum { weights: vec![1, 1], result })
                    .with(Urgency::BesideCarries),
            );
        }
        let caption =
            format!("The two digits at each position of {} are added.", work.label.subject);
        let results = self.looked_up(&lookups, &work.stem("pair"), &caption)?;
        totals.iter_mut().zip(results).for_each(|(total, bits)| total.bits = bits);
        let singles: Vec<_> = singles.into_iter().map(|own| own[0].clone()).collect();
        Some([as_given, totals].map(|own| [own, singles.clone()].concat()))
    }
}
