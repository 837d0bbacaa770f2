//! The formulas of the blocks that read a numeral, or exchange one with binary words.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use super::algebra::Algebra;
use super::limits::{MAX_DIGITS, MAX_WORD_BITS};
use super::{DigitSum, Formula, FormulaPort, NumeralType, PortType, ValueId, WordType};
use crate::error::{Error, Result};
use crate::numeration::{Base, Digit};

/// Fails if a numeral is too long for the blocks that read it.
pub fn check_readable(x: &NumeralType) -> Result<()> {
    let largest =
        x.base.polynomial().iter().map(|term| term.abs().max(1).ilog2()).max().unwrap_or(0);
    let most = MAX_DIGITS.min(MAX_WORD_BITS / largest.max(1) as usize);
    if x.digits <= most {
        return Ok(());
    }
    Err(Error::too_large(format!("in base {}, this block reads at most {most} digits", x.base))
        .with_help("use a smaller --width"))
}

/// A formula that is put together, and not read.
pub(super) struct BlockFormula {
    pub algebra: Algebra,
    pub formula: Formula,
}

impl BlockFormula {
    fn new(base: &Base) -> Self {
        Self {
            algebra: Algebra::in_base(base),
            formula: Formula { has_numerals: true, ..Formula::empty(base) },
        }
    }

    fn port(&mut self, name: &str, kind: PortType, value: ValueId) -> FormulaPort {
        self.algebra.values[value].name.get_or_insert(name.into());
        FormulaPort { name: name.into(), range: kind.range(), kind, value }
    }

    pub fn input(&mut self, name: &str, kind: PortType) -> ValueId {
        let value = self.algebra.input(self.formula.inputs.len(), &kind);
        let port = self.port(name, kind, value);
        self.formula.inputs.push(port);
        value
    }

    fn numeral(&mut self, name: &str, numeral: &NumeralType) -> ValueId {
        self.input(name, PortType::Numeral(numeral.clone()))
    }

    pub fn output(&mut self, name: &str, kind: PortType, value: ValueId) {
        let port = self.port(name, kind, value);
        self.formula.outputs.push(port);
    }

    fn flag(&mut self, name: &str, value: ValueId) {
        self.output(name, PortType::Word(WordType { bits: 1, signed: false }), value);
    }

    /// Whether one value is below another, where the base is real, and whether they are equal.
    fn compare(&mut self, [one, other]: [ValueId; 2], [less, equal]: [&str; 2]) {
        if self.formula.base.is_real() {
            let value = self.algebra.is_less(one, other);
            self.flag(less, value);
        }
        let difference = self.algebra.difference(one, other);
        let differs = self.algebra.is_non_zero(difference);
        let value = self.algebra.opposite(differs);
        self.flag(equal, value);
    }

    fn finished(self, statement: &str) -> Formula {
        let mut formula = Formula { statements: vec![statement.into()], ..self.formula };
        formula.take_values(self.algebra);
        formula
    }
}

/// How a numeral's value is parted among words.
#[derive(Clone, Copy)]
pub enum WordParts {
    /// The real part, and perhaps the imaginary one, in a base that has these.
    Gaussian([Digit; 2]),
    Coordinates,
}

impl WordParts {
    /// For each word, the weights of so many digits.
    pub fn weights(self, base: &Base, digits: usize) -> Vec<Vec<BigInt>> {
        let powers = base.power_coordinates(digits);
        let weight = |part: usize, power: &Vec<BigInt>| match (self, &power[..]) {
            (Self::Gaussian([re, _]), [one, other]) if part == 0 => one + other * re,
            (Self::Gaussian([_, im]), [_, other]) => other * im,
            _ => power[part].clone(),
        };
        (0..base.degree())
            .map(|part| powers.iter().map(|power| weight(part, power)).collect())
            .collect()
    }

    /// What each word wraps by, modulo this power of the base.
    pub fn moduli(self, base: &Base, digits: usize) -> Vec<BigInt> {
        self.weights(base, digits + 2)
            .iter()
            .map(|weights| weights[digits].gcd(&weights[digits + 1]))
            .collect()
    }
}

impl Formula {
    pub fn sign(x: &NumeralType) -> Self {
        let mut block = BlockFormula::new(&x.base);
        let sides = [block.numeral("x", x), block.algebra.constant(0)];
        block.compare(sides, ["negative", "zero"]);
        block.finished(if x.base.is_real() {
            "negative = x < 0; zero = x == 0"
        } else {
            "zero = x == 0"
        })
    }

    pub fn comparator(x: &NumeralType) -> Self {
        let mut block = BlockFormula::new(&x.base);
        let sides = ["x", "y"].map(|name| block.numeral(name, x));
        block.compare(sides, ["less", "equal"]);
        block.finished(if x.base.is_real() {
            "less = x < y; equal = x == y"
        } else {
            "equal = x == y"
        })
    }

    pub fn normalise(x: &NumeralType, z: NumeralType) -> Self {
        let mut block = BlockFormula::new(&x.base);
        let (value, zero) = (block.numeral("x", x), block.algebra.constant(0));
        if z.wraps || !x.base.is_positive() || x.code.alphabet().low() == 0 {
            let statement =
                if z.wraps { format!("z = x modulo B^{}", z.digits) } else { "z = x".into() };
            block.output("z", PortType::Numeral(z), value);
            return block.finished(&statement);
        }
        let (magnitude, negative) =
            (block.algebra.absolute(value), block.algebra.is_less(value, zero));
        block.output("z", PortType::Numeral(z), magnitude);
        block.flag("negative", negative);
        block.finished("z = abs(x); negative = x < 0")
    }

    /// A word that is too narrow keeps the low bits. Modulo a power of the base, a signed one is centred on 0.
    pub fn to_binary(
        name: &str,
        x: &NumeralType,
        parts: WordParts,
        words: &[(&str, WordType)],
        wraps: bool,
    ) -> Self {
        let mut block = BlockFormula::new(&x.base);
        block.numeral(name, x);
        let weights = parts.weights(&x.base, x.digits);
        for (part, (&(name, word), weights)) in words.iter().zip(weights).enumerate() {
            let algebra = &mut block.algebra;
            let mut value =
                algebra.digits(DigitSum { input: 0, low: 0, weights, alphabet: x.code.alphabet() });
            if wraps {
                let modulus = parts.moduli(&x.base, x.digits).swap_remove(part);
                value = match x.base.integer().filter(|_| modulus.magnitude().count_ones() > 1) {
                    None if modulus.is_one() => algebra.constant(0),
                    None => {
                        algebra.wrap(value, WordType { bits: modulus.bits() as usize - 1, ..word })
                    }
                    Some(radix) => {
                        let half = if word.signed { modulus / 2 } else { BigInt::ZERO };
                        let raised = algebra.sum([(value, 1.into())], half.clone());
                        let rest = algebra.modulo(raised, radix.abs(), x.digits);
                        algebra.sum([(rest, 1.into())], -half)
                    }
                };
            }
            let value = algebra.wrap(value, word);
            block.output(name, PortType::Word(word), value);
        }
        let term = |(power, (name, _)): (usize, &(&str, WordType))| match power {
            0 => (*name).to_owned(),
            1 => format!("{name}*B"),
            _ => format!("{name}*B^{power}"),
        };
        block.finished(&format!(
            "{} = {name}",
            words.iter().enumerate().map(term).collect::<Vec<_>>().join(" + ")
        ))
    }

    /// A second word is the imaginary part, in a base ±2i or a ± i.
    pub fn from_binary(
        words: &[(&str, WordType)],
        [re, im]: [Digit; 2],
        name: &str,
        z: NumeralType,
    ) -> Self {
        let mut block = BlockFormula::new(&z.base);
        let parts: Vec<_> =
            words.iter().map(|&(name, word)| block.input(name, PortType::Word(word))).collect();
        let (algebra, mut value) = (&mut block.algebra, parts[0]);
        if let Some(&imaginary) = parts.get(1) {
            let (power, factor, constant) = if re == 0 { (-1, -im, 0) } else { (1, im, -re * im) };
            let power = algebra.power(power);
            let unit = algebra.sum([(power, factor.into())], constant);
            let turned = algebra.product(imaginary, unit);
            value = algebra.sum([(value, 1.into()), (turned, 1.into())], 0);
        }
        block.output(name, PortType::Numeral(z), value);
        block.finished("")
    }
}
