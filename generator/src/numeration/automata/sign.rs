//! Reads a numeral from the top. Once the value so far is too large at some conjugate, no later digits
//! bring it back to 0; and once it is too large at the base itself, its sign is settled.

use super::{Automaton, MARGIN, Residual, at_root, can_float, pushed};
use crate::numeration::{Alphabet, Base, Digit};

/// Before equal ones are merged.
const MAX_STATES: usize = 1000;

/// What is known of a value. In a base that is not real, `Positive` stands for all but 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reckoning {
    Negative,
    Zero,
    Positive,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Prefix {
    Open(Residual),
    Settled(Reckoning),
}

pub struct SignAutomaton {
    /// Its first step reads the top digit.
    pub automaton: Automaton,
    /// What each of its last states means.
    pub endings: Vec<Reckoning>,
}

struct SignReader<'a> {
    base: &'a Base,
    root: [f64; 2],
    largest: Digit,
}

impl SignReader<'_> {
    /// For a value that is above 0 or below it, in units of the power `position`.
    fn settled(&self, is_above: bool, position: i32) -> Reckoning {
        let flips = !self.base.is_positive() && position % 2 != 0;
        if is_above == flips && self.base.is_real() {
            Reckoning::Negative
        } else {
            Reckoning::Positive
        }
    }

    /// The digits that leave `shifted` plus themselves open. The ends are crossed if there are none.
    fn open_digits(&self, shifted: &Residual) -> (Digit, Digit) {
        if let Some(radix) = self.base.integer() {
            let bound = self.largest / (radix.abs() - 1);
            return (-bound - shifted[0], bound - shifted[0]);
        }
        let bound = self.largest as f64 / (libm::hypot(self.root[0], self.root[1]) - 1.0) + MARGIN;
        let [re, im] = at_root(self.root, shifted);
        let reach = libm::sqrt((bound * bound - im * im).max(0.0));
        ((-reach - re).ceil() as Digit, (reach - re).floor() as Digit)
    }

    fn moves(
        &self,
        prefix: &Prefix,
        digits: Alphabet,
        position: i32,
    ) -> Option<Vec<(Alphabet, Prefix)>> {
        let Prefix::Open(value) = prefix else { return Some(vec![(digits, prefix.clone())]) };
        value
            .iter()
            .zip(self.base.polynomial())
            .try_for_each(|(own, term)| own.checked_mul(*term).map(drop))?;
        let (least, most) = self.open_digits(&pushed(self.base, value, 0));
        let open = least.max(digits.low())..=most.min(digits.high());
        let side = |low: Digit, high: Digit, is_above| {
            (low <= high).then(|| {
                (Alphabet::new(low, high), Prefix::Settled(self.settled(is_above, position)))
            })
        };
        (open.end() - open.start() < MAX_STATES as Digit).then(|| {
            let open = open.map(|digit| {
                (Alphabet::new(digit, digit), Prefix::Open(pushed(self.base, value, digit)))
            });
            side(digits.low(), digits.high().min(least - 1), false)
                .into_iter()
                .chain(open)
                .chain(side(digits.low().max(most + 1), digits.high(), true))
                .collect()
        })
    }

    fn ending(&self, prefix: Prefix, position: i32) -> Option<Prefix> {
        let Prefix::Open(value) = prefix else { return Some(prefix) };
        let [re, im] = at_root(self.root, &value);
        match value.iter().all(|&own| own == 0) {
            true => Some(Prefix::Settled(Reckoning::Zero)),
            false => (re.abs() + im.abs() > MARGIN)
                .then(|| Prefix::Settled(self.settled(re > 0.0, position))),
        }
    }
}

impl SignAutomaton {
    /// `ranges` are those of the digits from the power `lowest` up; there is at least one. `None` if the
    /// states are too many. They are finitely many where no other conjugate is outside the unit circle.
    pub fn of(base: &Base, lowest: i32, ranges: &[Alphabet]) -> Option<Self> {
        let outside = base.moduli().filter(|modulus| !modulus.is_lt()).count();
        let is_finite = outside == if base.is_real() { 1 } else { 2 };
        (base.integer().is_some() || is_finite && can_float(base, ranges)).then_some(())?;
        let largest = ranges.iter().map(|range| range.high().max(-range.low())).max()?;
        let reader = SignReader { base, root: base.root(), largest };
        let (mut automaton, mut prefixes) =
            (Automaton::new(), vec![Prefix::Open(vec![0; base.degree()])]);
        for (index, &digits) in ranges.iter().enumerate().rev() {
            let (position, mut moves) = (lowest + index as i32, Vec::new());
            for (from, prefix) in prefixes.iter().enumerate() {
                for (on, next) in reader.moves(prefix, digits, position)? {
                    moves.push((
                        from,
                        on,
                        if index == 0 { reader.ending(next, position)? } else { next },
                    ));
                }
            }
            prefixes = automaton.step(moves, Prefix::clone);
            (prefixes.len() <= MAX_STATES).then_some(())?;
        }
        automaton.minimise();
        let ending =
            |prefix| if let Prefix::Settled(ending) = prefix { Some(ending) } else { None };
        Some(Self { automaton, endings: prefixes.into_iter().filter_map(ending).collect() })
    }
}
