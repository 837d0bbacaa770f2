//! Judges results by their values alone, from the interface: no rule, plan or circuit is used.

mod fault;
mod formula;
mod numerals;
#[cfg(test)]
mod tests;
mod words;

pub use fault::Fault;
pub use formula::{RunningTotals, port_digits};
pub use words::Exchange;

use super::cycle::Codes;
use super::equation::Quantity;
use super::interface::Interface;

/// Holds one set of results to every equation, or to the formula. Numerals may be of any width.
///
/// The operands are the inputs, and for an accumulator also the outputs before the clock edge. A
/// serial block's operands and results are the digits of the same cycles, the last cycle first, and
/// end in a flush.
pub fn judge(
    interface: &Interface,
    operands: &[Codes],
    sub: bool,
    results: &[Codes],
) -> Result<(), Fault> {
    if let Some(check) = &interface.check {
        return formula::judge(interface, check, [operands, results], &[]);
    }
    let result = |port: usize| &results[port - interface.inputs().len()];
    interface.equations.iter().try_for_each(|equation| {
        match (Exchange::of(interface, equation), &equation.result) {
            (Some(exchange), _) => exchange.judge(operands, sub, result),
            (None, &Quantity::Numeral(z)) => {
                numerals::judge(interface, equation, (operands, sub), (z, result(z)))
            }
            (None, Quantity::Words(_)) => {
                unreachable!("a checked interface has words only in a base that takes them")
            }
        }
    })
}
