//! The judge of a formula's results.

use num_bigint::BigInt;

use super::fault::{Fault, digit};
use super::words::word;
use crate::contract::cycle::zeros;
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

/// What a formula has accumulated. By default, zeros.
#[derive(Default)]
pub struct RunningTotals {
    values: Vec<BigInt>,
    /// Whether an item beyond what the user vouched for has been added.
    is_lost: bool,
}

impl RunningTotals {
    /// What the check reads after the design's ports.
    fn state(&self, adds: bool) -> Vec<Vec<BigInt>> {
        [u8::from(adds).into()]
            .iter()
            .chain(&self.values)
            .map(|value| vec![value.clone()])
            .collect()
    }

    /// Holds results to the totals as they are after one more cycle.
    pub fn judge(
        &self,
        interface: &Interface,
        operands: &[Codes],
        adds: bool,
        results: &[Codes],
    ) -> Result<(), Fault> {
        let Some(check) = interface.check.as_ref().filter(|_| !self.is_lost) else { return Ok(()) };
        judge(interface, check, [operands, results], &self.state(adds))
    }

    /// Takes that cycle.
    pub fn add(&mut self, interface: &Interface, operands: &[Codes], adds: bool) {
        let Some(check) = interface.check.as_ref().filter(|_| adds) else { return };
        let results: Vec<_> = interface.outputs().iter().map(zeros).collect();
        let values = evaluated(interface, check, [operands, &results], &self.state(adds));
        match values.ok().filter(|values| check.is_vouched(values)) {
            Some(values) => {
                self.values = check.totals.iter().map(|&total| values[total].clone()).collect()
            }
            None => self.is_lost = true,
        }
    }
}

fn evaluated(
    interface: &Interface,
    check: &FormulaCheck,
    [operands, results]: [&[Codes]; 2],
    state: &[Vec<BigInt>],
) -> Result<Vec<BigInt>, Fault> {
    let ports = interface.ports.iter().zip(operands.iter().chain(results));
    let digits = ports.map(|(port, codes)| port_digits(port, codes));
    Ok(check.evaluate(&digits.chain(state.iter().cloned().map(Ok)).collect::<Result<Vec<_>, _>>()?))
}

pub fn judge(
    interface: &Interface,
    check: &FormulaCheck,
    [operands, results]: [&[Codes]; 2],
    state: &[Vec<BigInt>],
) -> Result<(), Fault> {
    if !interface.is_vouched(operands) {
        return Ok(());
    }
    let values = evaluated(interface, check, [operands, results], state)?;
    if !check.is_vouched(&values) {
        return Ok(());
    }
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
