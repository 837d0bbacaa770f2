//! Finds windows on which a table of carries gives a digit outside the alphabet, without listing
//! all windows: each carry is a step of a path, and the worst paths are found from both ends.

use super::table::Shape;
use crate::numeration::{Alphabet, Digit};

/// The most faults of each kind that one table is told of.
const MAX_FAULTS: usize = 4000;

/// A demand that a table has broken: `Σ coefficient · table[entry] ≤ room`.
pub struct Violation {
    pub terms: Vec<(usize, Digit)>,
    pub room: Digit,
}

/// All the ways to fill the digits that one carry reads. Consecutive steps share all digits but
/// one: a way `w` has the digits `w % behind` in common with the step before, and `w / first` with
/// the step after.
struct CarryFillings {
    coefficient: i64,
    entries: Vec<u32>,
    behind: usize,
    first: usize,
}

pub struct Windows {
    steps: Vec<CarryFillings>,
    /// The step of the output position's own carry, and its own digits for each way.
    pivot: usize,
    own: Vec<[i64; 2]>,
    output: Alphabet,
}

/// For each state between two steps, the greatest sum so far and the way that gives it.
type Best = Vec<(i64, u32)>;

impl Windows {
    pub fn new(shape: &Shape) -> Self {
        let (width, coefficients) = (shape.columns.len(), shape.zero.coefficients());
        let mut starts = vec![vec![shape.input.low()]; width + coefficients.len() - 1];
        for (step, _) in coefficients.iter().rev().enumerate().filter(|(_, c)| **c != 0) {
            for (starts, column) in starts[step..].iter_mut().zip(&shape.columns) {
                starts.extend(&column.thresholds);
                starts.sort_unstable();
                starts.dedup();
            }
        }
        let (pivot, mut own, mut steps) = (shape.zero.highest() as usize, Vec::new(), Vec::new());
        for (step, &c) in coefficients.iter().rev().enumerate() {
            let starts = &starts[step..step + width];
            let (mut entries, mut stride) = (vec![0u32], 1);
            for (k, (column, starts)) in shape.columns.iter().zip(starts).enumerate() {
                if step == pivot {
                    let end = |letter: usize| {
                        starts.get(letter + 1).map_or(shape.input.high(), |next| next - 1)
                    };
                    own = if k as i32 == -shape.lowest {
                        (0..starts.len())
                            .flat_map(|l| vec![[starts[l] as i64, end(l) as i64]; entries.len()])
                            .collect()
                    } else {
                        own.repeat(starts.len())
                    };
                }
                let with = |&digit: &Digit| {
                    entries.iter().map(move |entry| entry + (stride * column.class(digit)) as u32)
                };
                entries = starts.iter().flat_map(with).collect();
                stride *= column.classes();
            }
            let behind = entries.len() / starts[width - 1].len();
            steps.push(CarryFillings {
                coefficient: c as i64,
                entries,
                behind,
                first: starts[0].len(),
            });
        }
        Self { steps, pivot, own, output: shape.output }
    }

    pub fn faults(&self, table: &[Digit]) -> Vec<Violation> {
        let table: Vec<i64> = table.iter().map(|&carry| carry as i64).collect();
        let mut faults = self.beyond(&table, 1, self.output.high() as i64);
        faults.extend(self.beyond(&table, -1, -self.output.low() as i64));
        faults
    }

    /// The worst window through each way of the pivot, where `sign · digit` passes the limit.
    fn beyond(&self, table: &[i64], sign: i64, limit: i64) -> Vec<Violation> {
        let gain = |step: &CarryFillings, way: usize| {
            sign * step.coefficient * table[step.entries[way] as usize]
        };
        let sum = |best: Option<&Best>, state: usize| best.map_or(0, |best| best[state].0);
        let sweep = |steps: &mut dyn Iterator<Item = &CarryFillings>, forwards: bool| {
            let mut all: Vec<Best> = Vec::new();
            for step in steps {
                let mut best =
                    vec![
                        (i64::MIN, 0);
                        if forwards { step.entries.len() / step.first } else { step.behind }
                    ];
                for way in 0..step.entries.len() {
                    let (before, after) = (way % step.behind, way / step.first);
                    let (from, to) = if forwards { (before, after) } else { (after, before) };
                    best[to] = best[to].max((sum(all.last(), from) + gain(step, way), way as u32));
                }
                all.push(best);
            }
            all
        };
        let (earlier, pivot, later) =
            (&self.steps[..self.pivot], &self.steps[self.pivot], &self.steps[self.pivot + 1..]);
        let (left, right) =
            (sweep(&mut earlier.iter(), true), sweep(&mut later.iter().rev(), false));
        let own = |way: usize| sign * self.own[way][usize::from(sign > 0)];
        let worst = |way: usize| {
            own(way)
                + gain(pivot, way)
                + sum(left.last(), way % pivot.behind)
                + sum(right.last(), way / pivot.first)
        };
        let wrong: Vec<usize> =
            (0..pivot.entries.len()).filter(|&way| worst(way) > limit).collect();
        let fault = |&way: &usize| {
            let term = |step: &CarryFillings, way: usize| {
                (step.entries[way] as usize, Digit::from(sign * step.coefficient))
            };
            let mut terms = vec![term(pivot, way)];
            let mut state = way % pivot.behind;
            for (step, best) in earlier.iter().zip(&left).rev() {
                terms.push(term(step, best[state].1 as usize));
                state = best[state].1 as usize % step.behind;
            }
            state = way / pivot.first;
            for (step, best) in later.iter().zip(right.iter().rev()) {
                terms.push(term(step, best[state].1 as usize));
                state = best[state].1 as usize / step.first;
            }
            terms.retain(|term| term.1 != 0);
            Violation { terms, room: (limit - own(way)).into() }
        };
        wrong.iter().step_by(wrong.len() / MAX_FAULTS + 1).map(fault).collect()
    }
}
