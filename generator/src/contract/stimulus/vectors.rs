//! Operands: all of them where they are few, else directed ones among seeded random ones.

use fastrand::Rng;

use super::numerals::NumeralDrawer;
use super::palette::{Palette, thresholds};
use super::words::words;
use crate::contract::{Codes, Control, Cycle, Interface, Protocol};
use crate::numeration::Digit;

/// One code for each operand, at one position.
type DigitColumn = Vec<u128>;

/// The digits of the longest word that a serial adder is fed.
pub const SERIAL_DIGITS: usize = 32;
/// For operands that keep to what the user vouched for. Each try makes them smaller.
const TRIES: usize = 24;

pub struct Vectors<'a> {
    interface: &'a Interface,
    has_sub: bool,
    palettes: Vec<Palette>,
    thresholds: Vec<Digit>,
    pub random: Rng,
    /// How many different vectors there are, if they are to be given in turn.
    pub all: Option<u64>,
    given: u64,
}

impl<'a> Vectors<'a> {
    /// Exhaustive if there are no more than `budget` vectors.
    pub fn new(interface: &'a Interface, seed: u64, budget: u64) -> Self {
        let thresholds = thresholds(interface);
        let resized = interface.flush().map(|_| interface.resized(SERIAL_DIGITS));
        let palettes: Vec<_> = resized
            .as_ref()
            .unwrap_or(interface)
            .inputs()
            .iter()
            .map(|port| Palette::new(port, &thresholds))
            .collect();
        let times = |count: u64, palette: &Palette| {
            count.checked_mul((palette.legal.len() as u64).checked_pow(palette.length as u32)?)
        };
        let has_sub = interface.has(Control::Subtract);
        let count = palettes.iter().try_fold(1 + u64::from(has_sub), times);
        let has_state = !matches!(interface.protocol, Protocol::Pipeline | Protocol::Stream);
        let all = count.filter(|count| (1..=budget).contains(count) && !has_state);
        Self {
            interface,
            has_sub,
            palettes,
            thresholds,
            random: Rng::with_seed(seed),
            all,
            given: 0,
        }
    }

    pub fn next(&mut self) -> Cycle {
        let index = self.given;
        self.given += 1;
        let sub =
            self.has_sub && if self.all.is_some() { index % 2 == 1 } else { self.random.bool() };
        let operands = match (self.all, index % 8) {
            (Some(_), _) => self.numbered(if self.has_sub { index / 2 } else { index }),
            (None, _) if self.interface.equations.is_empty() => return self.for_formula(index),
            (None, 0) => self.filled(index / 8),
            (None, 1) => self.swept(index / 8),
            (None, 2 | 3) => self.runs(sub),
            (None, 4) => self.drawn(Palette::corner),
            (None, _) => self.drawn(Palette::any),
        };
        let operands = self.finished(operands);
        Cycle { sub, counts: self.interface.is_vouched(&operands), ..Cycle::of(operands) }
    }

    fn finished(&self, operands: Vec<Vec<u128>>) -> Vec<Codes> {
        self.palettes.iter().zip(operands).map(|(palette, codes)| palette.finish(codes)).collect()
    }

    /// It does not count if no try keeps to what the user vouched for.
    fn for_formula(&mut self, index: u64) -> Cycle {
        let mut operands = Vec::new();
        for tries in 0..TRIES {
            let mut drawn = words(
                &mut self.random,
                if tries == 0 { index } else { u64::MAX },
                self.palettes.iter().map(|palette| palette.length),
            );
            let mut drawer = NumeralDrawer::new(&self.interface.base, index, tries);
            for ((port, palette), codes) in
                self.interface.inputs().iter().zip(&self.palettes).zip(&mut drawn)
            {
                let kept = if tries < 4 {
                    codes.len()
                } else {
                    (self.random.u32(..=codes.len() as u32) as usize) >> (tries / 8)
                };
                match port.code() {
                    Some(_) => *codes = drawer.codes(&mut self.random, port, palette, kept),
                    None => {
                        let sign = codes[codes.len() - 1] & u128::from(port.is_signed_word());
                        codes[kept..].fill(sign);
                    }
                }
            }
            operands = self.finished(drawn);
            if self.interface.is_vouched(&operands) {
                return Cycle { counts: true, ..Cycle::of(operands) };
            }
        }
        Cycle::of(operands)
    }

    fn numbered(&self, mut number: u64) -> Vec<Vec<u128>> {
        let operand = |palette: &Palette| {
            (0..palette.length).map(|_| take(&mut number, &palette.legal)).collect()
        };
        self.palettes.iter().map(operand).collect()
    }

    fn drawn(&mut self, draw: impl Fn(&Palette, &mut Rng) -> u128) -> Vec<Vec<u128>> {
        let operand = |p: &Palette| (0..p.length).map(|_| draw(p, &mut self.random)).collect();
        self.palettes.iter().map(operand).collect()
    }

    fn by_columns(&self, columns: &[&DigitColumn]) -> Vec<Vec<u128>> {
        let operand = |(index, palette): (usize, &Palette)| {
            columns[..palette.length].iter().map(|column| column[index]).collect()
        };
        self.palettes.iter().enumerate().map(operand).collect()
    }

    fn length(&self) -> usize {
        self.palettes.iter().map(|palette| palette.length).max().unwrap_or(0)
    }

    /// Corner digits throughout. First come the greatest and least values, in a positive base and
    /// in a negative one; then pairs of corners, with one end changed so as to start a long carry.
    fn filled(&mut self, number: u64) -> Vec<Vec<u128>> {
        let level = |index: usize| -> DigitColumn {
            self.palettes.iter().map(|p| p.corners[index.min(p.corners.len() - 1)]).collect()
        };
        let (high, low, zero, length) = (level(0), level(1), level(2), self.length());
        let extremes = [[&high, &high], [&low, &low], [&high, &low], [&low, &high], [&zero, &zero]];
        if let Some(pair) = extremes.get(number as usize) {
            return self.by_columns(&(0..length).map(|j| pair[j % 2]).collect::<Vec<_>>());
        }
        let mut rest = number;
        let body: DigitColumn = self.palettes.iter().map(|p| take(&mut rest, &p.corners)).collect();
        let mut columns = vec![&body; length];
        let end = if self.random.u8(..4) == 0 { length - 1 } else { 0 };
        columns[end] = if self.random.bool() { &high } else { &low };
        self.by_columns(&columns)
    }

    /// Counts through the legal codes, so that each comes to each position, and then each pair.
    fn swept(&mut self, number: u64) -> Vec<Vec<u128>> {
        let mut rounds = 0;
        let mut operand = |palette: &Palette| {
            let size = palette.legal.len() as u64;
            let code = |j: usize| match size {
                0 => palette.any(&mut self.random),
                _ => palette.legal[((number % size + rounds % size + j as u64) % size) as usize],
            };
            let codes = (0..palette.length).map(code).collect();
            rounds = if rounds == 0 { number } else { rounds } / size.max(1);
            codes
        };
        self.palettes.iter().map(&mut operand).collect()
    }

    /// Long runs that repeat every one, two or four places, as the carries of b, -b and 2i do.
    fn runs(&mut self, sub: bool) -> Vec<Vec<u128>> {
        let kinds: Vec<_> = (0..6).map(|_| self.critical_column(sub)).collect();
        let period = 1 << self.random.u8(..3);
        let rarity = 1 << self.random.u8(..6);
        let mut columns: Vec<&DigitColumn> = Vec::new();
        for j in 0..self.length() {
            let fresh = j < period || self.random.u32(..rarity) == 0;
            columns.push(if fresh {
                &kinds[self.random.u8(..6) as usize]
            } else {
                columns[j - period]
            });
        }
        self.by_columns(&columns)
    }

    /// Digits whose sum in one equation lies at a threshold, which random wide digits never do.
    fn critical_column(&mut self, sub: bool) -> DigitColumn {
        let random = &mut self.random;
        let draw = if random.bool() { Palette::any } else { Palette::corner };
        let mut column: DigitColumn =
            self.palettes.iter().map(|palette| draw(palette, random)).collect();
        let equations = &self.interface.equations;
        let equation = &equations[random.u32(..equations.len() as u32) as usize];
        let inputs = equation.summands.iter().map(|summand| {
            (summand.quantity.ports()[0], if summand.sign.is_minus(sub) { -1 } else { 1 })
        });
        let mut inputs = inputs.filter(|&(port, _)| port < self.palettes.len());
        let Some((first, sign)) = inputs.next() else { return column };
        let others: Digit =
            inputs.map(|(port, sign)| sign * self.palettes[port].digit(column[port])).sum();
        let target = self.thresholds[random.u32(..self.thresholds.len() as u32) as usize];
        column[first] =
            self.palettes[first].encode(sign * (target - others)).unwrap_or(column[first]);
        column
    }
}

/// Takes one digit off a number in mixed radix.
fn take(number: &mut u64, choices: &[u128]) -> u128 {
    let size = choices.len() as u64;
    let choice = choices[(*number % size) as usize];
    *number /= size;
    choice
}
