//! From a formula to its interface, and from a converter's interface to its formula.

use std::sync::Arc;

use num_bigint::BigInt;

use super::control::Control;
use super::cycle::Codes;
use super::equation::{Equation, Quantity};
use super::interface::{Interface, Protocol};
use super::judge::port_digits;
use super::port::{Direction, Port};
use super::request::Request;
use crate::error::{Error, Result};
use crate::formula::{
    BCD_RADIX, Formula, FormulaPort, NumeralForm, NumeralType, PortType, Surroundings, WordParts,
    WordType,
};
use crate::numeration::{Base, BaseRecord, Code};

/// The words of `to-binary`, in a base that has no real and imaginary ones.
pub fn coordinate_names(base: &Base) -> Vec<String> {
    (0..base.degree()).map(|power| format!("z{power}")).collect()
}

impl Port {
    fn of_formula(port: &FormulaPort, direction: Direction) -> Self {
        match &port.kind {
            PortType::Word(word) => Self::word(&port.name, direction, word.bits, word.signed),
            PortType::Numeral(numeral) => Self {
                radix: (numeral.form == NumeralForm::Bcd).then_some(BCD_RADIX as u32),
                ..Self::numeral(
                    &port.name,
                    direction,
                    &numeral.code,
                    numeral.digits,
                    numeral.lowest,
                )
            },
        }
    }

    pub(super) fn numeral_type(&self, base: &Base) -> Option<NumeralType> {
        Some(NumeralType {
            lowest: self.lowest,
            ..NumeralType::new(base, self.code()?, self.digits)
        })
    }

    pub(super) fn word_type(&self) -> (&str, WordType) {
        (&self.name, WordType { bits: self.bits(), signed: self.is_signed_word() })
    }
}

impl Request {
    /// Its sizes may still be open.
    pub(crate) fn read_formula(&self, base: &Base, code: &Result<Code>) -> Result<Formula> {
        let read = |protocol| {
            let bare = Interface::new(BaseRecord::of(base), Vec::new(), Vec::new());
            let timed = self.timed(Interface { protocol, ..bare });
            let controls = timed.controls.iter().copied().chain(timed.core().controls);
            let controls: Vec<_> =
                controls.map(Control::name).chain(timed.flags().iter().copied()).collect();
            Formula::parse(
                &self.input,
                &self.expr,
                Surroundings { base, code, controls: &controls },
            )
        };
        let formula = read(Protocol::Pipeline)?;
        if formula.totals.is_empty() {
            return Ok(formula);
        } else if self.enable {
            return Err(Error::invalid("a formula that accumulates takes no --enable")
                .with_help("leave it out; it has en already, which says whether to add"));
        } else if self.stream {
            formula.check_packets()?;
        }
        // A total has controls of its own, whose names no port can have.
        read(Protocol::Accumulator)
    }

    /// An interface without registers, given those that are asked for. Where the clock is to choose the
    /// stages, there is one so far.
    pub(crate) fn timed(&self, interface: Interface) -> Interface {
        let is_clocked = self.stream || self.mhz.is_some() || interface.has_totals();
        let interface = match interface.accumulates() && !interface.equations.is_empty() {
            true => interface,
            false => interface.pipelined(self.stages.max(is_clocked.into()) as u32, self.enable),
        };
        if self.stream { interface.streamed() } else { interface }
    }
}

impl Interface {
    /// Without registers.
    pub(crate) fn of_formula(base: BaseRecord, formula: Formula) -> Self {
        let inputs = formula.inputs.iter().map(|port| Port::of_formula(port, Direction::Input));
        let ports = inputs
            .chain(formula.outputs.iter().map(|port| Port::of_formula(port, Direction::Output)))
            .collect();
        Self {
            protocol: if formula.totals.is_empty() {
                Protocol::Pipeline
            } else {
                Protocol::Accumulator
            },
            check: Some(formula.check().into()),
            formula: Some(formula.into()),
            ..Self::new(base, ports, Vec::new())
        }
    }

    /// What a datapath for it is built from, and proved against. A row of cells has none.
    pub fn specification(&self) -> Option<Arc<Formula>> {
        let [equation @ Equation { result, summands, wraps }] = &self.equations[..] else {
            return self.formula.clone();
        };
        let given = &summands[0].quantity;
        (*equation == Equation::conversion(given.clone(), result.clone(), *wraps)).then_some(())?;
        let (parts, base) = (self.base.gaussian()?, &Base::parse(&self.base.text).ok()?);
        let is_whole = |quantity: &Quantity, first: usize, ports: &[Port]| {
            quantity.ports().iter().copied().eq(first..first + ports.len())
        };
        (is_whole(given, 0, self.inputs())
            && is_whole(result, self.inputs().len(), self.outputs())
            && self.inputs()[0].lowest == 0)
            .then_some(())?;
        let words = |ports| <[Port]>::iter(ports).map(Port::word_type).collect::<Vec<_>>();
        Some(Arc::new(match (given, result) {
            (&Quantity::Numeral(x), Quantity::Words(_)) if self.outputs()[0].lowest == 0 => {
                let x = &self.ports[x];
                Formula::to_binary(
                    &x.name,
                    &x.numeral_type(base)?,
                    WordParts::Gaussian(parts),
                    &words(self.outputs()),
                    *wraps,
                )
            }
            (Quantity::Words(_), &Quantity::Numeral(z))
                if matches!(parts, [_, 0] | [0, -2 | 2] | [_, -1 | 1]) =>
            {
                let z = &self.ports[z];
                Formula::from_binary(
                    &words(self.inputs()),
                    parts,
                    &z.name,
                    NumeralType { wraps: *wraps, ..z.numeral_type(base)? },
                )
            }
            _ => return None,
        }))
    }

    /// Whether legal operands keep to what the user vouched for with `fit`.
    pub fn is_vouched(&self, operands: &[Codes]) -> bool {
        self.check.as_ref().filter(|check| !check.breaches.is_empty()).is_none_or(|check| {
            let digits =
                self.inputs().iter().zip(operands).map(|(port, codes)| port_digits(port, codes));
            digits
                .collect::<Result<Vec<Vec<BigInt>>, _>>()
                .is_ok_and(|digits| check.is_vouched(&check.evaluate(&digits)))
        })
    }
}
