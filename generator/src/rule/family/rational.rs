//! Integers and fractions of either sign.

use super::Family;
use crate::numeration::{Digit, Laurent};
use crate::rule::{Stage, z};

pub fn family(polynomial: &[Digit]) -> Option<Family> {
    let &[constant, b] = polynomial else { return None };
    let a = constant.abs();
    let stage =
        Stage::new(Laurent::new(0, vec![-a, -constant.signum() * b]), 0..=a + b, 0..=a + b - 1);
    Some(match (constant < 0, b) {
        _ if a <= b => return None,
        (true, 1) => {
            Family::printed("GDE(b)", stage.carry(1, z(0).eq(a + 1) | z(0).eq(a) & z(-1).ge(a)))
        }
        (true, _) => Family::printed("GDE(a/b)", stage.carry(1, z(0).ge(a))),
        // With b = 1, this is the paper's algorithm for a negative integer.
        (false, _) => Family::printed(
            if b == 1 { "GDE(-b)" } else { "GDE(-a/b)" },
            stage
                .carry(1, z(0).eq(a + b) | z(0).ge(a) & z(0).le(a + b - 1) & z(-1).le(b - 1))
                .carry(-1, z(0).le(b - 1) & z(-1).ge(a)),
        ),
    })
}
