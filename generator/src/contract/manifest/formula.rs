//! A manifest's formula. It is never stored: it is read from the request again, or follows from `op` and the ports.

use super::Manifest;
use crate::contract::{Direction, Op, Port, coordinate_names};
use crate::error::{Error, Result};
use crate::formula::{Formula, NumeralType, WordParts, check_readable};
use crate::numeration::{Alphabet, Base, Encoding};

/// No result that is generated has nearly as many.
const MAX_STATED_DIGITS: usize = 1 << 14;

impl Manifest {
    /// `None` for a block that has equations. `ports` are the manifest's, inputs first.
    pub(super) fn formula(&self, ports: &[Port]) -> Result<Option<Formula>> {
        let outputs = &ports[ports.partition_point(|port| port.direction == Direction::Input)..];
        let gives_coordinates =
            self.op == Op::ToBinary && outputs.first().is_some_and(|port| port.name == "z0");
        if !gives_coordinates
            && ![Op::Formula, Op::Sign, Op::Comparator, Op::Normalise].contains(&self.op)
        {
            return Ok(None);
        }
        let base = &Base::parse(&self.base.text)?;
        if base.polynomial() != self.base.polynomial {
            return Err(Error::invalid("the text and the polynomial of the base disagree"));
        } else if self.op == Op::Formula {
            return self.written_formula(base, outputs).map(Some);
        }
        let lacking =
            || Error::invalid(format!("the ports are not those of the block {}", self.op));
        let (x, z) = ports
            .first()
            .and_then(|x| x.numeral_type(base))
            .filter(|x| x.lowest == 0)
            .zip(outputs.first())
            .ok_or_else(lacking)?;
        check_readable(&x)?;
        Ok(Some(match self.op {
            Op::Sign => Formula::sign(&x),
            Op::Comparator => Formula::comparator(&x),
            Op::Normalise if self.request.wrap => Formula::normalise(&x, x.customary(true)?),
            Op::Normalise if z.digits <= MAX_STATED_DIGITS => Formula::normalise(
                &x,
                NumeralType { digits: z.digits, lowest: z.lowest, ..x.customary(false)? },
            ),
            Op::ToBinary
                if base.is_algebraic_integer()
                    && outputs.iter().map(|port| &port.name).eq(&coordinate_names(base))
                    && outputs.iter().all(|port| port.code().is_none()) =>
            {
                Formula::to_binary(
                    "x",
                    &x,
                    WordParts::Coordinates,
                    &outputs.iter().map(Port::word_type).collect::<Vec<_>>(),
                    false,
                )
            }
            _ => return Err(lacking()),
        }))
    }

    fn written_formula(&self, base: &Base, outputs: &[Port]) -> Result<Formula> {
        let request = &self.request;
        let digits = request
            .digits
            .as_deref()
            .map_or(Err(Error::invalid("a numeral has no digits")), Alphabet::parse);
        let code = digits
            .and_then(|digits| Encoding::parse(request.encoding.as_deref())?.code(base, digits));
        let mut formula = request.read_formula(base, &code)?;
        let stated = |name: &str| {
            outputs.iter().find(|port| port.name == name).map(|port| port.lowest..port.top())
        };
        formula.settle_sizes(|open| {
            Ok(stated(&open.name).filter(|_| open.typed.is_none()).unwrap_or(0..1))
        })?;
        formula.outputs.iter().filter_map(|port| port.kind.numeral()).try_for_each(|numeral| {
            match numeral.digits {
                ..=MAX_STATED_DIGITS => Ok(()),
                digits => Err(Error::too_large(format!("a result has {digits} digits"))),
            }
        })?;
        Ok(formula)
    }
}
