//! How large a formula may be. docs/limits.md states these.

use num_bigint::BigInt;

use super::{Operator, Subformula};

/// Of all `--in` and `--expr` together, in bytes.
pub const MAX_TEXT: usize = 100_000;
pub const MAX_NESTING: usize = 200;
pub const MAX_NAME: usize = 100;
pub const MAX_WORD_BITS: usize = 8192;
pub const MAX_DIGITS: usize = 4096;
pub const MAX_PORTS: usize = 4096;
pub const MAX_PORT_BITS: usize = 1 << 16;
pub const MAX_HEAP_BITS: usize = 300_000;
/// A short text can name a long list many times. This counts the 64-bit limbs that are worked on.
pub const MAX_LIMBS: usize = 1 << 19;

/// The powers of two that a constant needs, each added or subtracted.
pub fn signed_digit_count(constant: &BigInt) -> usize {
    let size = constant.magnitude();
    ((size * 3u8) ^ size).count_ones() as usize
}

/// The bits that a value puts on a heap, before anything is shared.
pub fn heap_bits(values: &[Subformula], value: &Subformula) -> usize {
    let bits = |operand: usize| values[operand].range.word().bits;
    match value.operator {
        Operator::Constant(_) | Operator::Input(_) | Operator::Bits(_) => 0,
        Operator::Popcount(extract) | Operator::Numeral(extract) => extract.bits,
        Operator::Sum(ref terms, _) => {
            terms.iter().map(|(operand, factor)| bits(*operand) * signed_digit_count(factor)).sum()
        }
        Operator::Product(one, other) => bits(one) * bits(other),
        _ => value
            .operator
            .operands()
            .into_iter()
            .map(bits)
            .sum::<usize>()
            .max(value.range.word().bits),
    }
}
