//! Sums of many weighted bits, of any length, as word-level additions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::circuit::{Bit, Netlist};

/// `least` plus an unsigned word.
pub struct Long {
    pub bits: Vec<Bit>,
    pub least: BigInt,
}

/// Column `i` holds bits of weight 2^`i`.
#[derive(Default)]
pub struct Columns {
    columns: Vec<Vec<Bit>>,
    pub constant: BigInt,
}

pub fn length(value: &BigInt) -> usize {
    value.bits() as usize
}

/// The places and signs of the fewest powers of two that add up to a number.
fn signed_powers(value: &BigInt) -> Vec<(usize, bool)> {
    let (mut rest, mut place, mut powers) = (value.clone(), 0, Vec::new());
    while let Some(zeros) = rest.trailing_zeros() {
        (rest, place) = (rest >> zeros, place + zeros as usize);
        let negative = rest.mod_floor(&4.into()) == 3.into() && rest != 3.into();
        powers.push((place, negative));
        rest += if negative { 1 } else { -1 };
    }
    powers
}

impl Columns {
    /// Adds an unsigned word, `factor` times.
    pub fn add(&mut self, word: &[Bit], factor: &BigInt) {
        for (place, negative) in signed_powers(factor) {
            self.columns.resize(self.columns.len().max(place + word.len()), Vec::new());
            for (column, bit) in self.columns[place..].iter_mut().zip(word) {
                column.push(bit.invert_if(negative));
            }
            if negative {
                self.constant -= ((BigInt::from(1) << word.len()) - 1) << place;
            }
        }
    }

    pub fn add_long(&mut self, long: &Long, factor: &BigInt) {
        self.add(&long.bits, factor);
        self.constant += &long.least * factor;
    }

    /// The low bits of the sum less `offset`, added in `slices` pieces that a pipeline can part.
    pub fn word(
        &self,
        netlist: &mut Netlist,
        offset: &BigInt,
        width: usize,
        slices: usize,
    ) -> Vec<Bit> {
        let zero = Bit::constant(false);
        let constant = (&self.constant - offset).mod_floor(&(BigInt::from(1) << width));
        let used = |place: usize| self.columns.get(place).map_or(&[][..], Vec::as_slice);
        let (mut word, mut carry) = (Vec::new(), Vec::new());
        let step = width.div_ceil(slices.max(1)).max(1);
        for first in (0..width).step_by(step) {
            let own = step.min(width - first);
            let height = (first..first + own).map(|place| used(place).len()).max().unwrap_or(0);
            let row = |row: usize| {
                (first..first + own)
                    .map(|place| used(place).get(row).copied().unwrap_or(zero))
                    .collect()
            };
            let mut rows: Vec<Vec<Bit>> = (0..height).map(row).collect();
            rows.push(
                (first..first + own)
                    .map(|place| Bit::constant(constant.bit(place as u64)))
                    .collect(),
            );
            rows.push(carry);
            rows.retain(|row| row.iter().any(|&bit| bit != zero));
            let longest = rows.iter().map(Vec::len).fold(own, usize::max);
            let with_carry =
                (longest + length(&rows.len().saturating_sub(1).into())).min(width - first);
            rows.iter_mut().for_each(|row| row.resize(with_carry, zero));
            let mut sum = netlist.sum(&rows, with_carry);
            carry = sum.split_off(own);
            word.extend(sum);
        }
        word
    }

    /// The sum, which is known to lie in a range.
    pub fn settle(
        &self,
        netlist: &mut Netlist,
        (least, most): &(BigInt, BigInt),
        slices: usize,
    ) -> Long {
        Long {
            bits: self.word(netlist, least, length(&(most - least)), slices),
            least: least.clone(),
        }
    }
}

/// The fewest bits that hold a range.
pub fn bits_for((least, most): &(BigInt, BigInt), signed: bool) -> usize {
    let below = if least.is_negative() { -least - 1 } else { BigInt::zero() };
    (length(most).max(length(&below)) + usize::from(signed)).max(1)
}
