//! The roots of `x² = a·x − b` and of `x² = a·x + b`. The paper has those with `b = 1`.

use super::Family;
use crate::numeration::{Digit, Laurent};
use crate::rule::{Stage, z};

pub fn family(polynomial: &[Digit]) -> Option<Family> {
    let &[constant, linear, 1] = polynomial else { return None };
    let (a, b) = (-linear, constant.abs());
    let zero = Laurent::new(-1, vec![constant, -a, 1]);
    let beyond = |name, stage| Family { in_paper: false, ..Family::printed(name, stage) };
    let family = match constant {
        1 if a >= 3 => Family {
            opening: Some(algorithm_a(zero.clone(), a)),
            ..Family::printed("GDE(beta-)", minus_one(zero.clone(), a))
        },
        -1 if a >= 2 => Family::printed("GDE(beta+)", plus_one(zero.clone(), a)),
        2.. if a >= b + 2 => beyond("the elimination for x^2=ax-b", minus(zero.clone(), a, b)),
        ..=-2 if a >= b + 2 => beyond("the elimination for x^2=ax+b", plus(zero.clone(), a, b)),
        _ => return None,
    };
    let shortcuts = match constant {
        1 => vec![short_minus_one(zero, a)],
        -1 if a >= 4 => {
            [short_plus_one(zero.clone(), a)].into_iter().chain(borrowing(zero, a, b)).collect()
        }
        ..=-1 => borrowing(zero, a, b).into_iter().collect(),
        _ => Vec::new(),
    };
    Some(Family { shortcuts, ..family })
}

fn algorithm_a(zero: Laurent, a: Digit) -> Stage {
    Stage::new(zero, 0..=2 * a - 2, 0..=a)
        .carry(1, z(0).ge(a) | z(0).eq(a - 1) & z(1).ge(a) & z(-1).ge(a))
}

fn minus_one(zero: Laurent, a: Digit) -> Stage {
    let run = |side: i32| z(side).eq(a - 1) & z(2 * side).ge(a - 1);
    Stage::new(zero, 0..=a, 0..=a - 1).carry(
        1,
        z(0).eq(a)
            | z(0).eq(a - 1) & (z(1).ge(a - 1) | z(-1).ge(a - 1))
            | z(0).eq(a - 2) & z(1).eq(a) & z(-1).eq(a)
            | z(0).eq(a - 2) & z(1).eq(a) & run(-1)
            | z(0).eq(a - 2) & z(-1).eq(a) & run(1)
            | z(0).eq(a - 2) & run(1) & run(-1),
    )
}

fn plus_one(zero: Laurent, a: Digit) -> Stage {
    Stage::new(zero, 0..=a + 2, 0..=a + 1)
        .carry(
            1,
            z(0).eq(a + 2)
                | z(0).eq(a + 1) & (z(1).eq(0) | z(-1).ge(a + 1))
                | z(0).eq(a) & z(1).eq(0) & z(-1).ge(a + 1),
        )
        .carry(-1, z(0).eq(0) & z(1).ge(a + 1) & z(-1).le(a))
}

fn minus(zero: Laurent, a: Digit, b: Digit) -> Stage {
    let (top, high) = (a + b - 1, |offset: i32| z(offset).ge(a - 1));
    let presses = |side: i32| z(side).ge(top) | high(side) & high(2 * side);
    Stage::new(zero, 0..=top, 0..=top - 1).carry(
        1,
        z(0).ge(top) | high(0) & (high(1) | high(-1)) | z(0).eq(a - 2) & presses(1) & presses(-1),
    )
}

fn plus(zero: Laurent, a: Digit, b: Digit) -> Stage {
    let (left, right) = (|| z(1).le(b - 1), || z(-1).ge(a));
    Stage::new(zero, 0..=a + b + 1, 0..=a + b)
        .carry(
            1,
            z(0).ge(a + b + 1)
                | z(0).ge(a + b) & right()
                | z(0).ge(a + 1) & left()
                | z(0).ge(a) & left() & right(),
        )
        .carry(-1, z(0).le(b - 1) & z(1).ge(a))
}

/// The work of GDE(β⁻) by two thresholds a digit. `search --prefer logic` finds it for small `a`.
fn short_minus_one(zero: Laurent, a: Digit) -> Stage {
    let high = |offset: i32| z(offset).ge(a - 1);
    let presses = |side: i32| high(side) | z(side).ge(a - 2) & high(2 * side);
    Stage::new(zero, 0..=a, 0..=a - 1).carry(
        1,
        z(0).ge(a) | high(0) & (presses(1) | presses(-1)) | z(0).ge(a - 2) & high(1) & high(-1),
    )
}

/// The work of GDE(β⁺) by fewer comparisons, for `a ≥ 4`; found likewise.
fn short_plus_one(zero: Laurent, a: Digit) -> Stage {
    Stage::new(zero, 0..=a + 2, 0..=a + 1)
        .carry(1, z(0).ge(a + 2) | z(-1).ge(1) & (z(0).ge(a + 1) | z(0).ge(a) & z(1).le(1)))
        .carry(-1, z(0).le(0) & z(1).ge(2))
}

/// For `x² = a·x + b` on digits that are never negative: a large digit carries, and a small one
/// borrows what that takes from it. The stage needs a few spare digits, and is very cheap.
fn borrowing(zero: Laurent, a: Digit, b: Digit) -> Option<Stage> {
    let (large, top) = (a + b + 1, a + 2 * b + 1);
    let stage = Stage::new(zero, 0..=2 * a + b, 0..=top)
        .carry(1, z(0).ge(large))
        .carry(-1, z(0).le(b - 1) & z(1).ge(large));
    (a > b + 1).then_some(stage)
}
