//! The greedy numeral in a Pisot base, whose digits depend on those above and on those below.
//!
//! One automaton goes up. It compares the tail, which is all below a position in units of that position,
//! with finitely many thresholds; its state, the rank, counts those that the tail reaches. Another comes
//! down. Its state is what the input has given and the result has not yet, and with the tail that lies
//! in [0, 1).

use std::collections::BTreeSet;

use super::{Automaton, MARGIN, Residual, at_root, can_float, pushed};
use crate::numeration::{Alphabet, Base, Digit};

const MAX_STATES: usize = 150;
/// Zeros are read below the input until nothing is left, or this many more than the input has digits.
const MAX_DRAIN: usize = 64;
const MAX_EXPANSION: usize = 16;

/// One position of the result.
pub struct GreedyStep {
    pub position: i32,
    /// Its index among the input's digits, or the number of those if it is above them; `None` below them.
    pub index: Option<usize>,
    /// How many ranks the tail has. The symbol is `digit·ranks + rank`.
    pub ranks: usize,
    /// For each state: some symbols, and the result's digit on those.
    pub results: Vec<(usize, Alphabet, Digit)>,
}

pub struct GreedyAutomata {
    /// It reads the input from the low end, and then zeros.
    pub upward: Automaton,
    pub downward: Automaton,
    pub steps: Vec<GreedyStep>,
}

/// The tail below one position.
#[derive(Clone, Default)]
struct Tail {
    ends: [f64; 2],
    /// Those between the ends, rising.
    thresholds: Vec<Residual>,
}

struct GreedyReader<'a> {
    base: &'a Base,
    root: f64,
}

fn opposite(value: &Residual, plus: Digit) -> Residual {
    value
        .iter()
        .enumerate()
        .map(|(index, own)| if index == 0 { plus - own } else { -own })
        .collect()
}

impl GreedyReader<'_> {
    fn float(&self, value: &Residual) -> f64 {
        at_root([self.root, 0.0], value)[0]
    }

    /// Whether a tail reaches a threshold, where its ends do not tell that.
    fn is_open(&self, tail: &Tail, threshold: &Residual) -> bool {
        (tail.ends[0] - MARGIN..tail.ends[1] + MARGIN).contains(&self.float(threshold))
    }

    fn reaches(&self, tail: &Tail, rank: usize, threshold: &Residual) -> bool {
        match self.is_open(tail, threshold) {
            true => tail.thresholds[..rank].contains(threshold),
            false => self.float(threshold) < tail.ends[0],
        }
    }

    /// Every remainder that a digit may leave, with the result's digit.
    fn remainders(&self, left: &Residual, digit: Digit, tail: &Tail) -> Vec<(Digit, Residual)> {
        let all = (0..=self.root as Digit)
            .map(|result| (result, pushed(self.base, left, digit - result)));
        let is_possible =
            |rest: f64| rest + tail.ends[1] > -MARGIN && rest + tail.ends[0] < 1.0 + MARGIN;
        all.filter(|(_, rest)| is_possible(self.float(rest))).collect()
    }

    /// Gives each tail its thresholds, from the top down.
    fn find_thresholds(&self, tails: &mut [Tail], ranges: &[Alphabet]) -> Option<()> {
        let mut lefts = BTreeSet::from([vec![0; self.base.degree()]]);
        for (index, digits) in ranges.iter().enumerate().rev() {
            let tail = &tails[index];
            let rests =
                |left| digits.digits().flat_map(move |digit| self.remainders(left, digit, tail));
            lefts = lefts.iter().flat_map(rests).map(|rest| rest.1).collect();
            let own = lefts.iter().flat_map(|left| [opposite(left, 0), opposite(left, 1)]);
            let above = tails[index + 1].thresholds.iter();
            let above = above
                .flat_map(|above| digits.digits().map(|digit| pushed(self.base, above, -digit)));
            let all: BTreeSet<_> = own.chain(above).filter(|own| self.is_open(tail, own)).collect();
            (all.len().max(lefts.len()) <= MAX_STATES).then_some(())?;
            tails[index].thresholds = all.into_iter().collect();
            tails[index]
                .thresholds
                .sort_by(|one, other| self.float(one).total_cmp(&self.float(other)));
        }
        Some(())
    }

    /// The automaton, and the rank of each of its states.
    fn upward(&self, tails: &[Tail], ranges: &[Alphabet]) -> (Automaton, Vec<Vec<usize>>) {
        let (mut automaton, mut ranks) = (Automaton::new(), vec![vec![tails[0].thresholds.len()]]);
        for (index, digits) in ranges.iter().enumerate() {
            let next = |rank: usize, digit: Digit| {
                let reached = |above: &&Residual| {
                    self.reaches(&tails[index], rank, &pushed(self.base, above, -digit))
                };
                tails[index + 1].thresholds.iter().filter(reached).count()
            };
            let moves = ranks[index].iter().enumerate().flat_map(|(from, &rank)| {
                digits
                    .digits()
                    .map(move |digit| (from, Alphabet::new(digit, digit), next(rank, digit)))
            });
            let reached = automaton.step(moves.collect(), |&rank| rank);
            ranks.push(reached);
        }
        (automaton, ranks)
    }
}

impl GreedyAutomata {
    /// For digits from the power `lowest` up, whose value is not negative. Fails with whether there is a
    /// remainder that never ends; otherwise the states are too many.
    pub fn of(base: &Base, lowest: i32, ranges: &[Alphabet]) -> Result<Self, bool> {
        can_float(base, ranges).then_some(()).ok_or(false)?;
        let (reader, mut ranges, mut tails) =
            (GreedyReader { base, root: base.root()[0] }, ranges.to_vec(), vec![Tail::default()]);
        while tails.len() <= ranges.len() || tails[tails.len() - 1].ends[1] > 1.0 - MARGIN {
            ranges.resize(ranges.len().max(tails.len()), Alphabet::new(0, 0));
            let (digits, [least, most]) = (ranges[tails.len() - 1], tails[tails.len() - 1].ends);
            let ends = [least + digits.low() as f64, most + digits.high() as f64]
                .map(|end| end / reader.root);
            tails.push(Tail { ends, thresholds: Vec::new() });
        }
        reader.find_thresholds(&mut tails, &ranges).ok_or(false)?;
        let (upward, ranks) = reader.upward(&tails, &ranges);

        let zero = vec![0; base.degree()];
        let (mut downward, mut steps, mut lefts) =
            (Automaton::new(), Vec::new(), vec![zero.clone()]);
        let nothing = (
            Alphabet::new(0, 0),
            &Tail { ends: [0.0; 2], thresholds: vec![zero.clone()] },
            &vec![1],
        );
        for place in (-((ranges.len() + MAX_DRAIN) as i32)..ranges.len() as i32).rev() {
            let index = usize::try_from(place).ok();
            if index.is_none() && lefts == [zero.clone()] {
                return Ok(Self { upward, downward, steps });
            }
            let (digits, tail, ranks) =
                index.map_or(nothing, |index| (ranges[index], &tails[index], &ranks[index]));
            let (mut moves, mut results) = (Vec::new(), Vec::new());
            for (from, left) in lefts.iter().enumerate() {
                for digit in digits.digits() {
                    for (result, rest) in reader.remainders(left, digit, tail) {
                        let below = |plus| {
                            ranks.partition_point(|&rank| {
                                !reader.reaches(tail, rank, &opposite(&rest, plus))
                            })
                        };
                        let [first, end] =
                            [0, 1].map(|plus| digit * ranks.len() as Digit + below(plus) as Digit);
                        if first < end {
                            results.push((from, Alphabet::new(first, end - 1), result));
                            moves.push((from, Alphabet::new(first, end - 1), rest));
                        }
                    }
                }
            }
            lefts = downward.step(moves, Residual::clone);
            steps.push(GreedyStep { position: lowest + place, index, ranks: ranks.len(), results });
        }
        Err(true)
    }

    /// The positions at which the result can have a digit other than 0, and position 0.
    pub fn positions(&self) -> std::ops::Range<i32> {
        let used = self.steps.iter().filter(|step| step.results.iter().any(|result| result.2 != 0));
        used.fold(0..1, |all, step| all.start.min(step.position)..all.end.max(step.position + 1))
    }
}

impl Base {
    /// The digits after the point of 1 in a Pisot base. By Parry's theorem a numeral is greedy just where every
    /// run of as many digits comes before these in the dictionary. Fails with whether they never end.
    pub fn expansion_of_one(&self) -> Result<Vec<Digit>, bool> {
        can_float(self, &[]).then_some(()).ok_or(false)?;
        let (mut rest, mut digits, mut seen) =
            (pushed(self, &vec![0; self.degree()], 1), Vec::new(), BTreeSet::new());
        while rest.iter().any(|&own| own != 0) {
            if !seen.insert(rest.clone()) || digits.len() == MAX_EXPANSION {
                return Err(digits.len() < MAX_EXPANSION);
            }
            rest = pushed(self, &rest, 0);
            let digit = (at_root(self.root(), &rest)[0] + MARGIN) as Digit;
            rest[0] -= digit;
            digits.push(digit);
        }
        Ok(digits)
    }
}
