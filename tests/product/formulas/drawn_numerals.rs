//! Draws formulas of numerals in many bases, and holds the Verilog to polynomials that are worked out here.
//! `cargo test many_drawn_numerals -- --ignored` draws more.

use fastrand::Rng;
use num_bigint::BigInt;

use crate::probe::{Numeral, Probe};
use crate::support::Folder;

#[derive(Clone, Copy)]
enum BaseKind {
    Integer(i32),
    Real,
    Complex,
}

const SYSTEMS: [(&str, BaseKind); 22] = [
    ("2", BaseKind::Integer(2)),
    ("2 --digits 0..2", BaseKind::Integer(2)),
    ("2 --digits -1..2 --encoding binary", BaseKind::Integer(2)),
    ("-2", BaseKind::Integer(-2)),
    ("-2 --digits 0..2", BaseKind::Integer(-2)),
    ("3", BaseKind::Integer(3)),
    ("-3", BaseKind::Integer(-3)),
    ("4 --encoding sign-magnitude", BaseKind::Integer(4)),
    ("-4 --digits -3..3", BaseKind::Integer(-4)),
    ("10", BaseKind::Integer(10)),
    ("10 --digits 0..10", BaseKind::Integer(10)),
    ("16", BaseKind::Integer(16)),
    ("3/2", BaseKind::Real),
    ("-3/2", BaseKind::Real),
    ("sqrt(2)", BaseKind::Real),
    ("phi", BaseKind::Real),
    ("phi --digits -1..1", BaseKind::Real),
    ("1+sqrt(2)", BaseKind::Real),
    ("x^2-3x+1", BaseKind::Real),
    ("2i", BaseKind::Complex),
    ("-1+i", BaseKind::Complex),
    ("i*sqrt(2)", BaseKind::Complex),
];

const INPUTS: [&str; 4] = ["x", "y", "v", "w"];

enum Expression {
    Input(usize),
    /// Of an input, from one digit to another.
    Digits(usize, usize, usize),
    Constant(i32),
    Beta,
    Infix(&'static str, Box<[Expression; 2]>),
    Choice(Box<[Expression; 3]>),
    Size(Box<Expression>),
}

impl Expression {
    fn text(&self) -> String {
        match self {
            Self::Input(input) => INPUTS[*input].into(),
            Self::Digits(input, low, high) => format!("{}[{high}:{low}]", INPUTS[*input]),
            Self::Constant(number) => format!("({number})"),
            Self::Beta => "beta".into(),
            Self::Infix(sign, sides) => format!("({} {sign} {})", sides[0].text(), sides[1].text()),
            Self::Choice(parts) => {
                format!("({} ? {} : {})", parts[0].text(), parts[1].text(), parts[2].text())
            }
            Self::Size(inner) => format!("abs({})", inner.text()),
        }
    }

    fn value(&self, probe: &Probe, inputs: &[Numeral]) -> Numeral {
        let of = |inner: &Self| inner.value(probe, inputs);
        match self {
            Self::Input(input) => inputs[*input].clone(),
            Self::Digits(input, low, high) => {
                Numeral::of(inputs[*input].digits[*low..=*high].to_vec())
            }
            Self::Constant(number) => Numeral::of([*number]),
            Self::Beta => Numeral::of([0, 1]),
            Self::Infix(sign, sides) => {
                let [one, other] = sides.each_ref().map(of);
                match *sign {
                    "+" => one.plus(1, &other),
                    "-" => one.plus(-1, &other),
                    "*" => one.times(&other),
                    "==" => Numeral::of([probe.is_zero(&one.plus(-1, &other))]),
                    _ => Numeral::of([probe.is_negative(&one.plus(-1, &other))]),
                }
            }
            Self::Choice(parts) => of(&parts[1 + usize::from(probe.is_zero(&of(&parts[0])))]),
            Self::Size(inner) => {
                let value = of(inner);
                Numeral::default().plus(if probe.is_negative(&value) { -1 } else { 1 }, &value)
            }
        }
    }
}

struct NumeralDrawing {
    random: Rng,
    kind: BaseKind,
    /// Of `x`, `y` and `v`; `w` is a word.
    digits: [usize; 3],
    has_product: bool,
}

impl NumeralDrawing {
    fn pair(&mut self, sign: &'static str, depth: usize) -> Expression {
        let depths = [depth, self.random.usize(..=depth)];
        Expression::Infix(sign, Box::new(depths.map(|depth| self.expression(depth))))
    }

    fn comparison(&mut self, depth: usize) -> Expression {
        let is_order = !matches!(self.kind, BaseKind::Complex) && self.random.u8(..3) > 0;
        self.pair(if is_order { "<" } else { "==" }, depth)
    }

    fn expression(&mut self, depth: usize) -> Expression {
        let input = self.random.usize(..3);
        let low = self.random.usize(..self.digits[input]);
        match (depth, self.random.u8(..12)) {
            (0, 0) => Expression::Constant(self.random.i32(-3..20)),
            (0, 1) => Expression::Input(3),
            (0, 2) => Expression::Digits(input, low, self.random.usize(low..self.digits[input])),
            (0, _) => Expression::Input(input),
            (_, 0..3) if !std::mem::replace(&mut self.has_product, true) => {
                self.pair("*", depth - 1)
            }
            (_, 3) => {
                Expression::Infix("*", Box::new([Expression::Beta, self.expression(depth - 1)]))
            }
            (_, 4) => Expression::Infix(
                "*",
                Box::new([
                    Expression::Constant(self.random.i32(-2..8)),
                    self.expression(depth - 1),
                ]),
            ),
            (_, 5) => Expression::Choice(Box::new([
                self.comparison(0),
                self.expression(depth - 1),
                self.expression(0),
            ])),
            (_, 6) if !matches!(self.kind, BaseKind::Complex) => {
                Expression::Size(Box::new(self.expression(depth - 1)))
            }
            (_, 7 | 8) => self.pair("-", depth - 1),
            _ => self.pair("+", depth - 1),
        }
    }
}

fn evaluated(numeral: &Numeral, radix: i32) -> BigInt {
    assert_eq!(numeral.lowest, 0);
    numeral.digits.iter().rfold(BigInt::ZERO, |sum, digit| sum * radix + digit)
}

/// Whether the formula was built. One that has no numeral on its digits is rightly refused.
fn check(seed: u64) -> bool {
    let (folder, mut random) = (Folder::new(), Rng::with_seed(seed));
    let (system, kind) = SYSTEMS[seed as usize % SYSTEMS.len()];
    let digits = [1, 2, 3].map(|least| random.usize(least..6));
    let word = format!("{}{}", ["u", "s"][random.usize(..2)], random.u8(1..6));
    let inputs = format!("x:d{} y:d{} v:d{} w:{word}", digits[0], digits[1], digits[2]);
    let (depth, count) = (random.usize(1..4), random.u32(1..6));
    let mut drawing = NumeralDrawing { random: random.fork(), kind, digits, has_product: false };
    let [value, flag] = [drawing.expression(depth), drawing.comparison(depth / 2)];
    // The left side, the radix of the result's digits, and what the result is right modulo.
    let (left, own_radix, modulus) = match (kind, random.u8(..7)) {
        (BaseKind::Integer(radix), 0) => {
            (format!("z:d{count} = wrap"), radix, Some(BigInt::from(radix).pow(count)))
        }
        (BaseKind::Integer(_), 1) => {
            (format!("z:bcd{count} = wrap"), 10, Some(BigInt::from(10).pow(count)))
        }
        (BaseKind::Integer(_), 2) => {
            (format!("z:s{} = wrap", 3 * count), 2, Some(BigInt::from(8).pow(count)))
        }
        _ => ("z = ".into(), 0, None),
    };
    let expr = format!("{left}({}); flag = {}", value.text(), flag.text());
    let options = format!("--base {system} --stages {}", [0, 0, 0, 1, 3][random.usize(..5)]);
    println!("seed {seed}: --in '{inputs}' --expr '{expr}' {options}");
    let run = folder.formula("m", &inputs, &expr, &format!("{options} --json"));
    if run.status != Some(0) {
        assert_eq!(run.json()["error"]["kind"], "impossible", "{}", run.stderr);
        println!("{}", run.stderr);
        return false;
    }

    let probe = Probe::of(&folder, "m");
    let rows: Vec<Vec<_>> =
        (0..30).map(|_| (0..4).map(|input| probe.drawn(input, &mut random)).collect()).collect();
    for (row, results) in rows.iter().zip(probe.apply(&rows)) {
        let wanted = value.value(&probe, row);
        let is_right = match (kind, &modulus) {
            (BaseKind::Integer(radix), Some(modulus)) => {
                (evaluated(&results[0], own_radix) - evaluated(&wanted, radix)) % modulus
                    == BigInt::ZERO
            }
            _ => probe.is_zero(&results[0].plus(-1, &wanted)),
        };
        assert!(
            is_right && results[1].digits == flag.value(&probe, row).digits,
            "{row:?} gave {results:?}"
        );
    }
    folder.carryfree("prove m.json").exits(0);
    folder.bench("m", 100).exits(0).says("PASS");
    if seed.is_multiple_of(4) {
        assert_eq!(folder.lint("m.v"), [""; 3]);
    }
    true
}

#[test]
fn drawn_formulas_of_numerals_are_right_and_proved() {
    assert!((0..8).filter(|&seed| check(seed)).count() >= 4);
}

#[test]
#[ignore = "takes some minutes"]
fn many_drawn_numerals() {
    let failed: Vec<_> =
        (8..330).filter(|&seed| std::panic::catch_unwind(|| check(seed)).is_err()).collect();
    assert!(failed.is_empty(), "the seeds {failed:?} failed");
}
