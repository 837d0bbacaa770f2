//! What the conversions to and from binary words share.

use super::options::Takes;
use super::spec::Spec;
use crate::contract::{Direction, Equation, Interface, Port, Quantity};
use crate::error::{Error, Result};
use crate::numeration::{BaseRecord, Digit, Ratio};

pub const OPTIONS: &[Takes] = &[Takes::Width, Takes::Word, Takes::Wrap, Takes::Stages];

/// A base that binary words can be exchanged with.
#[derive(Clone, Copy)]
pub struct Radix {
    /// Its real and imaginary parts.
    pub base: [Digit; 2],
    /// Its least power that is an integer.
    pub ratio: Ratio,
    /// Whether the words are two's complement.
    pub signed: bool,
}

impl Radix {
    /// `None` unless the base is an integer, 2i, −1+i or a mirror image of those.
    pub fn of(spec: &Spec) -> Option<Self> {
        let base = &spec.system.base;
        let is_offered =
            |base: &[Digit; 2]| matches!(base, [_, 0] | [0, -2 | 2] | [-1 | 1, -1 | 1]);
        let (parts, ratio) =
            BaseRecord::of(base).gaussian().filter(is_offered).zip(base.ratio())?;
        let is_natural = parts[0] > 0 && parts[1] == 0 && spec.system.digits.low() == 0;
        Some(Self { base: parts, ratio, signed: !spec.request.unsigned && !is_natural })
    }

    pub fn is_complex(self) -> bool {
        self.base[1] != 0
    }

    pub fn size(self) -> Digit {
        self.ratio.numerator.abs()
    }

    /// The bits of an ordinary digit, if those are just bits of the word.
    pub fn digit_bits(self) -> Option<usize> {
        (self.size().count_ones() == 1).then(|| self.size().ilog2() as usize)
    }

    pub fn words(self, name: &str, direction: Direction, bits: usize) -> Vec<Port> {
        let endings: &[_] = if self.is_complex() { &["_re", "_im"] } else { &[""] };
        let port = |ending| Port::word(&format!("{name}{ending}"), direction, bits, self.signed);
        endings.iter().map(port).collect()
    }
}

/// The outputs are the same number as the inputs.
pub fn interface(spec: &Spec, inputs: Vec<Port>, outputs: Vec<Port>) -> Interface {
    let quantity = |first: usize, ports: &[Port]| match ports[0].code() {
        Some(_) => Quantity::Numeral(first),
        None => Quantity::Words((first..first + ports.len()).collect()),
    };
    let request = &spec.request;
    let equation =
        Equation::conversion(quantity(0, &inputs), quantity(inputs.len(), &outputs), request.wrap);
    let ports = [inputs, outputs].concat();
    request.timed(Interface::new(BaseRecord::of(&spec.system.base), ports, vec![equation]))
}

pub fn within_limit(bits: usize, limit: usize) -> Result<()> {
    if bits <= limit {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "this converter works on {bits} bits, and in this base the limit is {limit}"
    ))
    .with_help("use a smaller --width or --bits, or convert the number in parts"))
}
