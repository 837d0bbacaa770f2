//! The judge of a formula's results.

use num_bigint::BigInt;

use super::fault::{Fault, digit};
use super::words::word;
use crate::contract::{Codes, Interface, Port};
use crate::formula::{Discrepancy, FormulaCheck};

/// Lowest first. A word is one digit.
pub fn port_digits(port: &Port, codes: &Codes) -> Result<Vec<BigInt>, Fault> {
    match port.code() {
        Some(_) => (0..codes.len())
            .map(|position| digit(port, codes, position).map(BigInt::from))
            .collect(),
        None => Ok(vec![word(port, codes)]),
    }
}

pub fn judge(
    interface: &Interface,
    check: &FormulaCheck,
    operands: &[Codes],
    results: &[Codes],
) -> Result<(), Fault> {
    if !interface.is_vouched(operands) {
        return Ok(());
    }
    let digits = interface
        .ports
        .iter()
        .zip(operands.iter().chain(results))
        .map(|(port, codes)| port_digits(port, codes));
    let values = check.evaluate(&digits.collect::<Result<Vec<_>, _>>()?);
    let Some(broken) =
        check.requirements.iter().find(|own| values[own.given] != values[own.wanted])
    else {
        return Ok(());
    };
    let (output, given, wanted) = (
        &interface.outputs()[broken.output],
        values[broken.given].clone(),
        values[broken.wanted].clone(),
    );
    let (port, error) = (output.name.clone(), &given - &wanted);
    // The base divides an error at least as often as there are right digits below it.
    let radix = output.radix.map_or(interface.base.polynomial[0].abs(), Into::into);
    let quotients = std::iter::successors(Some(error.clone()), |rest| {
        (radix > 1 && rest % radix == BigInt::ZERO).then(|| rest / radix)
    });
    let position = match output.code() {
        Some(_) if output.radix.is_none() && interface.base.degree() > 1 => 0,
        Some(_) => quotients.take(output.digits).count() - 1,
        None => error.trailing_zeros().unwrap_or(0) as usize,
    };
    Err(match broken.discrepancy {
        Discrepancy::Value => Fault::WrongWord { port, position, given, wanted },
        Discrepancy::Coordinate => Fault::WrongNumeral { port, position },
        Discrepancy::NotGreedy(position) => Fault::NotCustomary { port, position },
    })
}
