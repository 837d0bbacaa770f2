//! A datapath's ledger: its partial products, counters and adders, and which bits spell which value of
//! the formula. Nothing in it is trusted. [`audit`] shows by algebra that it equals the formula, and
//! `prove` that the Verilog equals it.

mod audit;
mod bits;
mod chain;
mod chain_record;
mod diagrams;
mod polynomial;
mod read;
#[cfg(test)]
mod tests;
mod write;

use num_bigint::BigInt;

pub use audit::{Thoroughness, audit};
pub use bits::{BinaryWord, DataBit, input_words};
pub use chain::{
    ChainBase, ChainPurpose, ChainStep, DigitChain, Lemma, PlacedDigit, SignFlags, by_position,
    constant_bits, input_digits, position_ranges, sign_sums, sum_range, total_range,
};
pub use diagrams::{Decision, Decisions, NO, YES};
pub use read::{stored_core, stored_ledger};
pub use write::record;

use crate::formula::ValueId;

/// The inputs of one gate.
const MAX_GATE_INPUTS: usize = 6;

/// The bits of one weight that enter an adder: two at most, or in its lowest column three.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AdderColumn {
    pub operands: Vec<DataBit>,
    /// Gates of just those bits, which the rest of the adder reads in their place.
    pub first_gates: Vec<DataBit>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LedgerEntry {
    /// Bit `i` of the table is the output where the inputs spell `i`, the first being lowest.
    Gate { output: DataBit, table: u64, inputs: Vec<DataBit> },
    /// `sum + 2*carry` is the sum of two or three inputs.
    Counter { sum: DataBit, carry: DataBit, inputs: Vec<DataBit> },
    /// One sum bit for each column.
    Adder { sums: Vec<DataBit>, columns: Vec<AdderColumn> },
    /// The flag is set where each column has just one bit set, so that they add up to −1. It is claimed
    /// that they hold one less than the operand of `value`, which tests that for zero.
    Match { value: ValueId, flag: DataBit, columns: Vec<AdderColumn> },
    /// A claim that these bits are a value in binary. Unless it is shared, a sum that reads the value
    /// adds up its terms again.
    Word { value: ValueId, bits: Vec<DataBit>, is_shared: bool },
    /// A claim that a value is a constant plus these bits, each times two to the power of its place.
    /// For a `Floor`, the claim is about its operand.
    Rows { value: ValueId, constant: BigInt, dots: Vec<(usize, DataBit)> },
}

/// What one signal is, in terms of earlier ones.
#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    /// The constant, or a bit of an input.
    Given,
    Gate {
        table: u64,
        inputs: Vec<DataBit>,
    },
    /// Whether an odd number of the inputs is set. The signal before it is their carry.
    Parity(Vec<DataBit>),
    /// Whether two or more are.
    Carry(Vec<DataBit>),
    /// Whether an odd number is set in every column.
    AllOdd(Vec<Vec<DataBit>>),
}

impl Definition {
    /// The truth table and the inputs of one that is a single gate.
    pub fn table(&self) -> Option<(u64, &[DataBit])> {
        match self {
            Self::Gate { table, inputs } => Some((*table, inputs)),
            Self::Parity(inputs) => Some((0x96, inputs)),
            Self::Carry(inputs) => Some((0xe8, inputs)),
            Self::Given | Self::AllOdd(_) => None,
        }
    }
}

/// A ledger that was read, and is well formed: each signal is defined once, before it is used.
#[derive(Clone, Debug)]
pub struct Ledger {
    pub entries: Vec<LedgerEntry>,
    pub chains: Vec<DigitChain>,
    /// For each signal: the constant 0, the inputs' bits, and then those that the entries define.
    pub definitions: Vec<Definition>,
    /// Each signal's wire in the Verilog, such as `s5_0` or `pp2[7]`, if it has one.
    pub wires: Vec<Option<String>>,
    /// The signals that a loop's register gives, each with the registers on the way to its stage.
    pub loop_stages: Vec<(usize, u32)>,
}
