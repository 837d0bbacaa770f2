//! Makes a table that works cheap: fewer carries, fewer thresholds, and then shorter conditions.

use super::table::{Answer, Shape};
use crate::numeration::{Alphabet, Digit};
use crate::rule::Stage;

#[derive(Clone, Copy)]
enum Saving {
    Carry { greatest: bool },
    Column(usize),
    Threshold(usize, Digit),
    Slope(usize, i8),
}

impl Saving {
    fn applied(self, shape: &Shape) -> Option<Shape> {
        let (mut next, carries) = (shape.clone(), shape.carries);
        match self {
            Self::Carry { greatest: true } => {
                next.carries = Alphabet::new(carries.low(), (carries.high() - 1).max(0))
            }
            Self::Carry { greatest: false } => {
                next.carries = Alphabet::new((carries.low() + 1).min(0), carries.high())
            }
            Self::Column(k) => next.columns[k].thresholds.clear(),
            Self::Threshold(k, threshold) => {
                next.columns[k].thresholds.retain(|&other| other != threshold)
            }
            Self::Slope(k, slope)
                if shape.columns[k].slope == 0 && shape.columns[k].classes() > 1 =>
            {
                next.columns[k].slope = slope
            }
            Self::Slope(..) => {}
        }
        (next != *shape && next.carries.size() > 1).then_some(next)
    }
}

/// The savings to try. The first pass goes from far digits to near ones, and later ones at random.
fn savings(shape: &Shape, pass: u64) -> Vec<Saving> {
    // Indices are drawn as `u32`, which gives the same order on 32-bit and 64-bit machines.
    let mut random = fastrand::Rng::with_seed(pass);
    let mut columns: Vec<usize> = (0..shape.columns.len()).collect();
    columns.sort_by_cached_key(|&k| {
        -(shape.lowest + k as i32).abs() * 4 - if pass > 0 { random.i32(0..8) } else { 0 }
    });
    let each = |&k: &usize| {
        shape.columns[k].thresholds.iter().map(move |&threshold| Saving::Threshold(k, threshold))
    };
    let mut thresholds: Vec<_> = columns.iter().flat_map(each).collect();
    if pass > 0 {
        thresholds.sort_by_cached_key(|_| random.u32(..));
    }
    let first = pass.is_multiple_of(2);
    let carries = (0..shape.carries.size())
        .flat_map(|_| [first, !first].map(|greatest| Saving::Carry { greatest }));
    let slopes: Vec<_> =
        columns.iter().rev().flat_map(|&k| [Saving::Slope(k, 1), Saving::Slope(k, -1)]).collect();
    let fewer = columns.iter().map(|&k| Saving::Column(k));
    let rest = if pass % 4 < 2 { [thresholds, slopes] } else { [slopes, thresholds] };
    carries.chain(fewer).chain(rest.concat()).collect()
}

/// The cheapest stage that these passes reach from a table of this shape.
pub fn polished(
    shape: &Shape,
    table: &[Digit],
    passes: u64,
    conflicts: u64,
    go_on: &mut dyn FnMut() -> bool,
) -> Option<Stage> {
    let mut refuted: Vec<Shape> = Vec::new();
    let mut pass = |pass: u64| {
        let (mut shape, mut table) = (shape.clone(), table.to_vec());
        for saving in savings(&shape, pass) {
            let Some(next) = saving.applied(&shape).filter(|next| !refuted.contains(next)) else {
                continue;
            };
            if !go_on() {
                break;
            }
            match next.solve(conflicts, go_on) {
                Answer::Found(smaller) => (shape, table) = (next, smaller),
                _ => refuted.push(next),
            }
        }
        (pass == 0 || go_on()).then(|| shape.stage(&table))
    };
    (0..passes).map_while(&mut pass).flatten().min_by_key(Stage::cost)
}
