//! Steps on wide digits, and the paper's algorithms as printed: word-level sums and comparisons.

use super::{Levels, Number, gates, weights};
use crate::circuit::arithmetic::constant_word;
use crate::circuit::table::Listed;
use crate::circuit::{Bit, Netlist};
use crate::numeration::{Alphabet, Code, Digit, Spelling};
use crate::plan::{Plan, Split};

/// The most constants that one selection chooses from, when it serves several carries at once.
const MAX_CHOICES: usize = 9;

/// `offset` plus a binary word, which is two's complement if `signed`.
pub struct Word {
    bits: Vec<Bit>,
    signed: bool,
    offset: Digit,
}

impl Word {
    pub fn of(netlist: &mut Netlist, number: &Number) -> Self {
        let range = number.code.alphabet();
        if *number.code == Code::excess(range) {
            return Self { bits: number.bits.clone(), signed: false, offset: range.low() };
        }
        let mut sum = Sum::new(Code::binary(range).bits());
        sum.add_number(netlist, number, 1);
        Self { bits: sum.word(netlist, 0), signed: range.low() < 0, offset: 0 }
    }

    pub fn at_least(&self, netlist: &mut Netlist, threshold: Digit) -> Bit {
        netlist.at_least(&self.bits, self.signed, threshold - self.offset)
    }
}

/// Words and a constant to be added modulo 2^`width`.
#[derive(Clone)]
struct Sum {
    width: usize,
    words: Vec<Vec<Bit>>,
    constant: Digit,
}

/// A number as weighted bits and a constant.
pub fn dots(netlist: &mut Netlist, bits: &[Bit], code: &Code) -> (Vec<(Bit, Digit)>, Digit) {
    let weigh = |bits: &[Bit], weights: Vec<Digit>| bits.iter().copied().zip(weights).collect();
    let range = code.alphabet();
    if let Some((weights, offset)) = weights(code) {
        (weigh(bits, weights), offset)
    } else if let (true, [magnitude @ .., sign]) = (*code == Code::sign_magnitude(range), bits) {
        // -m is !m + 1 - 2^n.
        let flipped =
            |(place, &bit): (usize, &Bit)| (netlist.xor(bit, *sign), Digit::from(1) << place);
        let mut dots: Vec<_> = magnitude.iter().enumerate().map(flipped).collect();
        dots.extend([(*sign, 1), (*sign, -(1 << magnitude.len()))]);
        (dots, 0)
    } else {
        let excess = Code::excess(range);
        let listed = gates::listed(&Number { bits: bits.to_vec(), code }, 1);
        let bits = netlist.table(&listed, excess.bits(), |digit| excess.encode(digit));
        dots(netlist, &bits, &excess)
    }
}

impl Sum {
    fn new(width: usize) -> Self {
        Self { width, words: Vec::new(), constant: 0 }
    }

    fn add_number(&mut self, netlist: &mut Netlist, number: &Number, weight: Digit) {
        let (dots, offset) = dots(netlist, &number.bits, number.code);
        self.constant += offset * weight;
        self.add_dots(&dots, weight);
    }

    fn add_dots(&mut self, dots: &[(Bit, Digit)], weight: Digit) {
        let (first, top) = (self.words.len(), dots.iter().map(|dot| dot.1.abs()).max());
        for &(bit, own) in dots {
            let weight = own * weight;
            // The top bit of a two's complement word is repeated; other negative bits are inverted.
            let invert = weight < 0 && Some(-own) != top;
            self.constant += if invert { weight } else { 0 };
            let pattern = constant_word(if invert { -weight } else { weight }, self.width);
            for place in (0..self.width).filter(|&place| pattern[place].inverted) {
                let is_free = |word: &Vec<Bit>| word[place] == Bit::constant(false);
                let free = self.words[first..].iter().position(is_free).map(|index| first + index);
                let index = free.unwrap_or_else(|| {
                    self.words.push(constant_word(0, self.width));
                    self.words.len() - 1
                });
                self.words[index][place] = bit.invert_if(invert);
            }
        }
    }

    /// The sum less `offset`.
    fn word(&self, netlist: &mut Netlist, offset: Digit) -> Vec<Bit> {
        let mut words = self.words.clone();
        words.push(constant_word(self.constant - offset, self.width));
        netlist.sum(&words, self.width)
    }
}

/// The bits that a sum needs for [`spell`].
fn width_for(code: &Code) -> usize {
    Code::binary(code.alphabet()).bits().max(code.bits()) + usize::from(!is_plain(code))
}

fn is_plain(code: &Code) -> bool {
    [Code::binary, Code::excess].iter().any(|plain| *code == plain(code.alphabet()))
}

/// A code's bits. `less(c)` gives the digit less `c`, in [`width_for`] bits.
fn spell(
    netlist: &mut Netlist,
    code: &Code,
    less: impl FnOnce(&mut Netlist, Digit) -> Vec<Bit>,
) -> Vec<Bit> {
    let range = code.alphabet();
    match code.spelling() {
        Spelling::Weights { offset, .. } if is_plain(code) => {
            less(netlist, *offset)[..code.bits()].to_vec()
        }
        _ if *code == Code::sign_magnitude(range) => {
            let word = less(netlist, 0);
            let sign = word[word.len() - 1];
            let mut bits = negated_if(netlist, &word[..code.bits() - 1], sign);
            bits.push(sign);
            bits
        }
        Spelling::Weights { weights, offset } if range.size() > 64 && code.bits() > 8 => {
            let least = offset + weights.iter().filter(|&&weight| weight < 0).sum::<Digit>();
            let rest = less(netlist, least);
            greedy(netlist, rest, weights)
        }
        _ => {
            let bits = less(netlist, range.low())[..Code::excess(range).bits()].to_vec();
            let entries =
                range.digits().map(|digit| ((digit - range.low()) as u128, digit)).collect();
            netlist.table(&Listed { bits, entries }, code.bits(), |digit| code.encode(digit))
        }
    }
}

/// The same choice as [`Code::encode`]: largest weight first.
fn greedy(netlist: &mut Netlist, mut rest: Vec<Bit>, weights: &[Digit]) -> Vec<Bit> {
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by_key(|&place| -weights[place].abs());
    let mut bits = constant_word(0, weights.len());
    for place in order {
        let size = weights[place].abs();
        let raise = netlist.at_least(&rest, false, size);
        let less = netlist.select(&[raise], &[-size, 0], rest.len());
        rest = netlist.sum(&[rest, less.clone()], less.len());
        bits[place] = raise.invert_if(weights[place] < 0);
    }
    bits
}

fn negated_if(netlist: &mut Netlist, word: &[Bit], negate: Bit) -> Vec<Bit> {
    let flipped = word.iter().map(|&bit| netlist.xor(bit, negate)).collect();
    let mut one = constant_word(0, word.len());
    one[0] = negate;
    netlist.sum(&[flipped, one], word.len())
}

/// A constant plus weighted bits, which is known to be a digit, spelt in a code: by wires alone
/// where the code has bits of those weights.
pub fn digit_from_dots(
    netlist: &mut Netlist,
    dots: &[(Bit, Digit)],
    constant: Digit,
    code: &Code,
) -> Vec<Bit> {
    if let Spelling::Weights { weights, offset } = code.spelling() {
        let mut bits = constant_word(0, weights.len());
        let mut free = vec![true; weights.len()];
        let mut wire = |&(bit, weight): &(Bit, Digit)| {
            let place =
                (0..weights.len()).find(|&place| free[place] && weights[place] == weight)?;
            (bits[place], free[place]) = (bit, false);
            Some(())
        };
        if *offset == constant && dots.iter().try_for_each(&mut wire).is_some() {
            return bits;
        }
    }
    if dots.len() <= 6 {
        let value = |bits: u128| {
            dots.iter().enumerate().map(|(i, dot)| dot.1 * (bits >> i & 1) as Digit).sum::<Digit>()
        };
        let entries = (0..1 << dots.len()).map(|bits| (bits, constant + value(bits))).collect();
        let listed = Listed { bits: dots.iter().map(|dot| dot.0).collect(), entries };
        return netlist.table(&listed, code.bits(), |digit| code.encode(digit));
    }
    let mut sum = Sum { constant, ..Sum::new(width_for(code)) };
    sum.add_dots(dots, 1);
    spell(netlist, code, |netlist, offset| sum.word(netlist, offset))
}

/// A bare word, spelt in a code.
fn spell_word(netlist: &mut Netlist, code: &Code, mut word: Vec<Bit>) -> Vec<Bit> {
    word.resize(width_for(code), Bit::constant(false));
    let sum = Sum { width: word.len(), words: vec![word], constant: 0 };
    spell(netlist, code, |netlist, offset| sum.word(netlist, offset))
}

/// A plain sum, or a split at a power of two whose parts are the total's high and low bits.
pub fn split(
    netlist: &mut Netlist,
    plan: &Plan,
    split: &Split,
    terms: &[(Number, Digit)],
) -> (Vec<Bit>, Vec<Bit>) {
    let low = plan.code(split.low.expect("a split of words has a rest").signal);
    let width = split.high.map_or(width_for(low), |_| Code::binary(plan.total(split)).bits());
    let mut sum = Sum { constant: split.constant, ..Sum::new(width) };
    for (number, weight) in terms {
        sum.add_number(netlist, number, *weight);
    }
    let Some(high) = split.high else {
        return (Vec::new(), spell(netlist, low, |netlist, offset| sum.word(netlist, offset)));
    };
    let mut rest = sum.word(netlist, 0);
    let top = rest.split_off(high.weight.ilog2() as usize);
    (spell_word(netlist, plan.code(high.signal), top), spell_word(netlist, low, rest))
}

pub fn add_carries(
    netlist: &mut Netlist,
    number: &Number,
    carries: &[Levels],
    (_, result): (Alphabet, &Code),
) -> Vec<Bit> {
    let mut sum = Sum::new(width_for(result));
    sum.add_number(netlist, number, 1);
    // Carries only choose among constants, so a few of them share one operand of the adder.
    let mut groups: Vec<Vec<(Bit, Digit)>> = Vec::new();
    for Levels { bits, values } in carries {
        let reached = [Bit::constant(true)].into_iter().chain(bits.iter().copied());
        let mut choices: Vec<_> = reached.zip(values.iter().copied()).collect();
        choices.reverse();
        if let Some(earlier) = groups.pop_if(|group| group.len() * choices.len() <= MAX_CHOICES) {
            let pairs = earlier.iter().flat_map(|a| choices.iter().map(move |b| (a, b)));
            choices = pairs.map(|(a, b)| (netlist.and(a.0, b.0), a.1 + b.1)).collect();
        }
        groups.push(choices);
    }
    spell(netlist, result, |netlist, offset| {
        let mut constant = std::mem::take(&mut sum.constant) - offset;
        for group in groups {
            let (conditions, values): (Vec<_>, Vec<_>) =
                group.iter().map(|c| (c.0, c.1 + constant)).unzip();
            sum.words.push(netlist.select(&conditions[..values.len() - 1], &values, sum.width));
            constant = 0;
        }
        sum.word(netlist, -constant)
    })
}

pub fn negate(netlist: &mut Netlist, number: &Number, sub: Bit, result: &Code) -> Vec<Bit> {
    let mut sum = Sum::new(width_for(result));
    sum.add_number(netlist, number, 1);
    let word = sum.word(netlist, 0);
    let word = negated_if(netlist, &word, sub);
    spell_word(netlist, result, word)
}
