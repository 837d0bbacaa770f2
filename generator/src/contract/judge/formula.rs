//! The judge of a formula's results.

use super::fault::Fault;
use super::words::word;
use crate::contract::{Codes, Interface};
use crate::formula::Formula;

pub fn judge(
    interface: &Interface,
    formula: &Formula,
    operands: &[Codes],
    results: &[Codes],
) -> Result<(), Fault> {
    let inputs: Vec<_> =
        interface.inputs().iter().zip(operands).map(|(port, limbs)| word(port, limbs)).collect();
    for ((port, limbs), wanted) in
        interface.outputs().iter().zip(results).zip(formula.evaluate(&inputs))
    {
        let given = word(port, limbs);
        if let Some(position) = (&given - &wanted).trailing_zeros() {
            return Err(Fault::WrongWord {
                port: port.name.clone(),
                position: position as usize,
                given,
                wanted,
            });
        }
    }
    Ok(())
}
