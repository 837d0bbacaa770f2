//! The judge of an equation with binary words in it, which compares values as Gaussian integers.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::fault::{Fault, digit};
use crate::contract::{Codes, Equation, Interface, Port, Quantity};
use crate::numeration::Digit;

/// The real part, then the imaginary one.
type Gaussian = [BigInt; 2];

/// An equation with words in it. Values are counted in units of the least power that a port has.
pub struct Exchange<'a> {
    pub base: [Digit; 2],
    pub equation: &'a Equation,
    ports: &'a [Port],
    unit: i32,
}

impl<'a> Exchange<'a> {
    /// `None` for an equation among numerals.
    pub fn of(interface: &'a Interface, equation: &'a Equation) -> Option<Self> {
        let (base, ports) =
            (interface.base.gaussian().filter(|_| equation.has_words())?, &interface.ports);
        let unit = equation.quantities().map(|quantity| ports[quantity.ports()[0]].lowest).min()?;
        Some(Self { base, equation, ports, unit })
    }

    pub fn ports(&self, quantity: &'a Quantity) -> impl Iterator<Item = &'a Port> + use<'a> {
        let ports = self.ports;
        quantity.ports().iter().map(move |&port| &ports[port])
    }

    /// The powers of the base that bring a quantity to the unit.
    pub fn shift(&self, quantity: &Quantity) -> usize {
        (self.ports[quantity.ports()[0]].lowest - self.unit) as usize
    }

    /// Whether the result is words that can each be worked out alone, and so may be too narrow.
    pub fn is_by_parts(&self) -> bool {
        let Equation { result, wraps, .. } = self.equation;
        result.numeral().is_none() && self.shift(result) == 0 && (!wraps || self.moduli().1)
    }

    fn shifted(&self, value: Gaussian, places: usize) -> Gaussian {
        let [a, b] = self.base;
        (0..places).fold(value, |[re, im], _| [&re * a - &im * b, re * b + im * a])
    }

    /// Two values that span the multiples of the power just above the numeral.
    fn lattice(&self) -> [Gaussian; 2] {
        let places =
            self.equation.first_numeral().map_or(0, |port| self.ports[port].top() - self.unit);
        let power = self.shifted([BigInt::one(), BigInt::ZERO], places as usize);
        [power.clone(), self.shifted(power, 1)]
    }

    /// What each part wraps by, and whether the parts wrap independently of each other.
    pub fn moduli(&self) -> (Gaussian, bool) {
        let [one, other] = self.lattice();
        let moduli = [one[0].gcd(&other[0]), one[1].gcd(&other[1])];
        let independent = cross(&one, &other).abs() == &moduli[0] * &moduli[1];
        (moduli, independent)
    }

    fn is_multiple(&self, value: &Gaussian) -> bool {
        let [one, other] = self.lattice();
        match cross(&one, &other) {
            area if area.is_zero() => value[0].is_multiple_of(&one[0]),
            area => [one, other].iter().all(|side| cross(value, side).is_multiple_of(&area)),
        }
    }
}

fn cross(one: &Gaussian, other: &Gaussian) -> BigInt {
    &one[0] * &other[1] - &one[1] * &other[0]
}

pub fn word(port: &Port, limbs: &Codes) -> BigInt {
    let bytes: Vec<_> = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
    let value = BigInt::from(BigUint::from_bytes_le(&bytes));
    let negative = port.is_signed_word() && value.bit(port.bits() as u64 - 1);
    if negative { value - (BigInt::one() << port.bits()) } else { value }
}

impl Exchange<'_> {
    fn value<'c>(
        &self,
        quantity: &Quantity,
        codes: impl Fn(usize) -> &'c Codes,
    ) -> Result<Gaussian, Fault> {
        let mut value = Gaussian::default();
        match quantity {
            &Quantity::Numeral(port) => {
                for position in (0..codes(port).len()).rev() {
                    value = self.shifted(value, 1);
                    value[0] += digit(&self.ports[port], codes(port), position)?;
                }
            }
            Quantity::Words(ports) => {
                for (part, &port) in value.iter_mut().zip(ports) {
                    *part = word(&self.ports[port], codes(port));
                }
            }
        }
        Ok(self.shifted(value, self.shift(quantity)))
    }

    /// `results` gives an output's codes.
    pub(super) fn judge<'c>(
        &self,
        operands: &[Codes],
        sub: bool,
        results: impl Fn(usize) -> &'c Codes,
    ) -> Result<(), Fault> {
        let Equation { result, summands, wraps } = self.equation;
        let (given, mut wanted) = (self.value(result, results)?, Gaussian::default());
        for summand in summands {
            let value = self.value(&summand.quantity, |port| &operands[port])?;
            for (sum, part) in wanted.iter_mut().zip(value) {
                *sum += if summand.sign.is_minus(sub) { -part } else { part };
            }
        }
        if self.is_by_parts() {
            let moduli = wraps.then(|| self.moduli().0);
            for (part, (port, mut wanted)) in self.ports(result).zip(wanted).enumerate() {
                if let Some(moduli) = &moduli {
                    let half = if port.is_signed_word() { &moduli[part] / 2 } else { BigInt::ZERO };
                    wanted = (wanted + &half).mod_floor(&moduli[part]) - half;
                }
                let first_wrong = (wanted - &given[part]).trailing_zeros();
                if let Some(bit) = first_wrong.filter(|&bit| bit < port.bits() as u64) {
                    return Err(Fault::WrongValue {
                        port: port.name.clone(),
                        position: bit as usize,
                    });
                }
            }
            return Ok(());
        }
        let error = [&wanted[0] - &given[0], &wanted[1] - &given[1]];
        if error.iter().all(Zero::is_zero) || (*wraps && self.is_multiple(&error)) {
            return Ok(());
        }
        let port = &self.ports[result.ports()[0]];
        Err(Fault::WrongValue { port: port.name.clone(), position: order(self.base, error, port) })
    }
}

/// How often the base divides an error: the first of the port's positions that can have caused it.
fn order(base: [Digit; 2], mut error: Gaussian, port: &Port) -> usize {
    let [a, b] = base.map(BigInt::from);
    let norm = &a * &a + &b * &b;
    let mut divides = || {
        let [re, im] = &error;
        let product = [re * &a + im * &b, im * &a - re * &b];
        let whole = product.iter().all(|part| part.is_multiple_of(&norm));
        error = product.map(|part| part / &norm);
        whole
    };
    (1..port.digits).take_while(|_| divides()).count()
}
