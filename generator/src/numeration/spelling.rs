//! The canonical spelling of a base.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::{Digit, polynomial};

/// The root of the minimal polynomial `f` that comes at `index` in order of falling modulus.
pub fn text(f: &[Digit], index: usize) -> String {
    let degree = f.len() - 1;
    let is_binomial = f[degree] == 1 && f[1..degree].iter().all(|&c| c == 0);
    match (f, index) {
        (&[constant, 1], _) => integer(-constant),
        (&[constant, leading], _) => format!("{}/{leading}", -constant),
        ([-1, -1, 1], 0) => "phi".into(),
        ([-1, 1, 1], 0) => "-phi".into(),
        ([-1, -1, -1, 1], 0) => "tribonacci".into(),
        ([-1, -1, 0, 1], 0) => "plastic".into(),
        (&[c, b, a], _) => quadratic([c, b, a], index),
        (_, 0) if is_binomial && f[0] < 0 => format!("{}^(1/{degree})", -f[0]),
        _ => numbered_root(f, index),
    }
}

/// A large power of 2 or of 10 is written as one.
fn integer(value: Digit) -> String {
    let (sign, size) = (if value < 0 { "-" } else { "" }, value.abs());
    match [2, 10].into_iter().find(|&b: &Digit| size >= 1 << 16 && b.pow(size.ilog(b)) == size) {
        Some(b) => format!("{sign}{b}^{}", size.ilog(b)),
        None => value.to_string(),
    }
}

/// `(whole + factor · unit) / denominator`, where the unit is a square root or `i`.
pub struct Quadratic {
    pub whole: BigInt,
    pub factor: BigInt,
    pub unit: String,
    pub denominator: BigInt,
}

impl Quadratic {
    pub fn new(f: [Digit; 3], index: usize) -> Self {
        let [c, b, a] = f.map(BigInt::from);
        let discriminant: BigInt = &b * &b - 4 * &a * c;
        let (mut factor, mut inside) = (BigInt::one(), discriminant.abs());
        if inside.sqrt().pow(2) == inside {
            (factor, inside) = (inside.sqrt(), BigInt::one());
        }
        for small in 2..100u32 {
            while (&inside % (small * small)).is_zero() {
                inside /= small * small;
                factor *= small;
            }
        }
        let first_is_plus = discriminant.is_negative() || !b.is_positive();
        let factor = if first_is_plus == (index == 0) { factor } else { -factor };
        let unit = match (discriminant.is_negative(), inside.is_one()) {
            (true, true) => "i".into(),
            (true, false) => format!("i*sqrt({inside})"),
            (false, _) => format!("sqrt({inside})"),
        };
        let common = b.gcd(&factor).gcd(&(&a * 2));
        Self { whole: -b / &common, factor: factor / &common, unit, denominator: a * 2 / &common }
    }
}

/// The root by the formula, unless its polynomial says it better.
fn quadratic(f: [Digit; 3], index: usize) -> String {
    let Quadratic { whole, factor, unit, denominator } = Quadratic::new(f, index);
    let is_long = f.iter().any(|c| c.abs() > 1 << 40) && !(whole.is_zero() && denominator.is_one());
    if is_long || index == 0 && !whole.is_zero() && unit != "i" {
        return numbered_root(&f, index);
    }
    let numerator = polynomial::spell([(0, whole.clone()), (1, factor)], &unit);
    match (denominator.is_one(), whole.is_zero()) {
        (true, _) => numerator,
        (false, true) => format!("{numerator}/{denominator}"),
        (false, false) => format!("({numerator})/{denominator}"),
    }
}

fn numbered_root(f: &[Digit], index: usize) -> String {
    if index == 0 {
        polynomial::text(f)
    } else {
        format!("root({},{})", polynomial::text(f), index + 1)
    }
}

pub fn slug(text: &str) -> String {
    if let Some((number, order)) = text.split_once("^(1/") {
        return format!("root{}of{number}", order.trim_end_matches(')'));
    }
    let words = [
        ("root(", ""),
        ("x^", "x"),
        ("^", "pow"),
        ("-", "m"),
        ("+", "p"),
        ("/", "over"),
        (",", "_root"),
    ];
    let spelt = words.iter().fold(text.to_owned(), |text, (sign, word)| text.replace(sign, word));
    spelt.replace(['(', ')', '*'], "")
}
