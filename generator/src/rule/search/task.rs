//! What a search may try: conversions, representations of zero, windows and ranges of carries.

use num_integer::Integer;

use super::Limits;
use super::table::{Column, Shape};
use crate::numeration::{Alphabet, Base, Digit, Laurent, Window};
use crate::rule::zeros::{self, centred};

/// The most entries in a table of carries.
pub const MAX_ENTRIES: u64 = 400_000;
const MAX_COLUMNS: i32 = 10;
/// In a larger alphabet, only the digits near a few landmarks are told apart.
const MAX_LETTERS: Digit = 24;

#[derive(Clone, Debug)]
pub struct Task {
    /// The alphabet of the whole rule that this stage would serve.
    pub target: Alphabet,
    /// For `base^step`.
    pub shape: Shape,
    pub step: i32,
    pub window: Window,
    /// How long it is likely to take.
    pub effort: u64,
}

impl Task {
    /// Whether every table of the other task is also one of this.
    pub fn is_looser_than(&self, other: &Self) -> bool {
        let (one, two) = (&self.shape, &other.shape);
        one.zero.coefficients() == two.zero.coefficients()
            && self.step == other.step
            && self.window.memory >= other.window.memory
            && self.window.anticipation >= other.window.anticipation
            && two.input.holds(one.input)
            && two.input.size() <= MAX_LETTERS
            && one.output.holds(two.output)
            && one.carries.holds(two.carries)
    }
}

/// The minimal polynomial, its lightest small multiples, and those with a dominant coefficient.
pub fn zeros(base: &Base) -> Vec<Laurent> {
    let f = Laurent::new(0, base.polynomial().to_vec());
    let mut found = vec![centred(&f)];
    let mut more = zeros::evident(base);
    more.truncate(1);
    if base.degree() > 1 && base.ratio().is_none() {
        let factor =
            |code: i32| [(0, 1), (1, code % 3 - 1), (2, code / 3 % 3 - 1), (3, code / 9 - 1)];
        let times = |code| {
            Laurent::from_terms(
                f.terms().flat_map(|(k, c)| factor(code).map(|(j, g)| (k + j, c * Digit::from(g)))),
            )
        };
        let mut multiples: Vec<Laurent> =
            (0..27).map(|code| centred(&times(code))).filter(|zero| *zero != found[0]).collect();
        multiples.sort_by_key(|zero| {
            (
                zeros::balance(zero).1 * 8 / zeros::balance(zero).0,
                zero.terms().count(),
                zero.coefficients().len(),
            )
        });
        multiples.dedup();
        more.extend(multiples.into_iter().take(2).chain(zeros::searched(base).into_iter().take(1)));
    }
    for zero in more {
        if !found.contains(&zero) {
            found.push(zero);
        }
    }
    found
}

/// The stages that a conversion may be split into, by way of alphabets a little wider than `to`.
pub fn splits(from: Alphabet, to: Alphabet) -> Vec<(Alphabet, Alphabet)> {
    let all = from.hull(to);
    let near = (0..3).flat_map(|low| (0..3).map(move |high| to + Alphabet::new(-low, high)));
    let middles: Vec<Alphabet> =
        near.filter(|&middle| all.holds(middle) && !middle.holds(from)).collect();
    let mut stages: Vec<_> = middles.iter().map(|&middle| (from, middle)).collect();
    for &input in &middles {
        let next = |output: &&Alphabet| {
            input.holds(**output)
                && input != **output
                && (**output == to || input.size() == output.size() + 1)
        };
        stages.extend(middles.iter().filter(next).map(|&output| (input, output)));
    }
    stages
}

/// Stages that take one digit more than `to` has. With its negative, such a stage is often enough
/// for an adder. One whose input lies off to a side is easier to find than a plain elimination.
pub fn eliminations(to: Alphabet) -> Vec<(Alphabet, Alphabet)> {
    let up = (0..=-to.low()).take(5).map(|shift| Alphabet::new(shift, shift + 1));
    let down = (0..=to.high()).take(5).map(|shift| Alphabet::new(-shift, -shift - 1));
    let down = down.filter(|_| to.low() < 0 && to != -to);
    up.chain(down).map(|step| (to + step, to)).collect()
}

fn thresholds(zero: &Laurent, input: Alphabet, output: Alphabet) -> Vec<Digit> {
    if input.size() <= MAX_LETTERS {
        return input.digits().skip(1).collect();
    }
    let divisor = zeros::balance(&centred(zero)).0;
    let multiples =
        (-2..=2).flat_map(|q| [output.low(), output.high() + 1].map(|end| end + q * divisor));
    let mut found: Vec<Digit> = multiples
        .flat_map(|mark| mark - 2..=mark + 2)
        .filter(|&t| input.low() < t && t <= input.high())
        .collect();
    found.sort_unstable();
    found.dedup();
    found
}

/// Every window and range of carries for one stage and one representation of zero.
pub fn tasks(
    base: &Base,
    limits: &Limits,
    target: Alphabet,
    (input, output): (Alphabet, Alphabet),
    zero: &Laurent,
) -> Vec<Task> {
    let step = zero.terms().fold(0, |all, term| all.gcd(&term.0)).max(1);
    let zero = Laurent::from_terms(zero.terms().map(|(power, c)| (power / step, c)));
    let thresholds = thresholds(&zero, input, output);
    let (span, terms) = (zero.highest() - zero.lowest(), zero.terms().count() as u64);
    let quotient = input.high().max(-input.low()) / zeros::balance(&zero).0;
    let reach = (quotient + 1).clamp(2, if terms == 2 { 8 } else { 3 });
    let ranges = limits
        .carries
        .map_or(vec![Alphabet::new(-1, 1), Alphabet::new(-reach, reach)], |carries| vec![carries]);
    // A carry goes up for a conjugate outside the unit circle, and down for one inside.
    let inside = base.moduli().filter(|modulus| modulus.is_lt()).count() as i32;
    let mut tasks = Vec::new();
    for width in 1..=MAX_COLUMNS {
        let entries = (thresholds.len() as u64 + 1).saturating_pow(width as u32);
        let total = width + span - 1;
        for anticipation in (0..=total).take_while(|_| entries <= MAX_ENTRIES) {
            let window = Window {
                memory: ((total - anticipation) * step) as u32,
                anticipation: (anticipation * step) as u32,
            };
            let below = (-zero.lowest()).clamp(anticipation - width + 1, anticipation).max(0);
            let likely = if inside == 0 { 0 } else { (width - 1) - 2 * zero.lowest() };
            let skew = u64::from((2 * anticipation - likely).unsigned_abs() / 2);
            let columns = vec![Column { thresholds: thresholds.clone(), slope: 0 }; width as usize];
            for &carries in ranges.iter().filter(|_| limits.allows(window)) {
                let zero = Laurent::new(-below, zero.coefficients().to_vec());
                let shape = Shape {
                    zero,
                    input,
                    output,
                    carries,
                    lowest: anticipation - below - width + 1,
                    columns: columns.clone(),
                };
                let effort = entries
                    * (carries.size() as u64 - 1)
                    * (terms * span as u64).div_ceil(6)
                    * (1 + skew * skew)
                    / 2;
                tasks.push(Task { target, shape, step, window, effort });
            }
        }
    }
    tasks
}
