//! From a digit's code to weighted bits, and from a sum back to a code.

use super::heap::{BitHeap, Dot};
use super::words::constant_word;
use crate::netlist::graph::{Bit, Graph, Listed};
use crate::numeration::{Code, Digit, Spelling};

/// A number as weighted bits and a constant.
pub fn dots(graph: &mut Graph, bits: &[Bit], code: &Code) -> (Vec<Dot>, Digit) {
    let weigh = |bits: &[Bit], weights: Vec<Digit>| bits.iter().copied().zip(weights).collect();
    let range = code.alphabet();
    if let Some((weights, offset)) = code.weights() {
        (weigh(bits, weights), offset)
    } else if let (true, [magnitude @ .., sign]) = (*code == Code::sign_magnitude(range), bits) {
        // -m is !m + 1 - 2^n.
        let flipped =
            |(place, &bit): (usize, &Bit)| (graph.xor(bit, *sign), Digit::from(1) << place);
        let mut dots: Vec<_> = magnitude.iter().enumerate().map(flipped).collect();
        dots.extend([(*sign, 1), (*sign, -(1 << magnitude.len()))]);
        (dots, 0)
    } else {
        let excess = Code::excess(range);
        let listed = Listed::of(bits, code, 1);
        let bits = graph.table(&listed, excess.bits(), |digit| excess.encode(digit));
        dots(graph, &bits, &excess)
    }
}

impl BitHeap {
    /// Adds `factor` times a digit, modulo 2^`width`.
    pub fn add_digit(
        &mut self,
        graph: &mut Graph,
        bits: &[Bit],
        code: &Code,
        factor: Digit,
        width: usize,
    ) {
        let (dots, offset) = dots(graph, bits, code);
        self.constant += offset * factor;
        self.add_number(&dots, factor, width);
    }

    /// The sum, which is known to be a digit, spelt in a code. The heap has [`width_for`] columns.
    pub fn spell(&self, graph: &mut Graph, code: &Code) -> Vec<Bit> {
        spell(graph, code, |graph, offset| self.word(graph, &offset.into(), width_for(code)))
    }
}

/// The bits that a sum needs for [`spell`].
pub fn width_for(code: &Code) -> usize {
    Code::binary(code.alphabet()).bits().max(code.bits()) + usize::from(!is_plain(code))
}

fn is_plain(code: &Code) -> bool {
    [Code::binary, Code::excess].iter().any(|plain| *code == plain(code.alphabet()))
}

/// A code's bits. `less(c)` gives the digit less `c`, in [`width_for`] bits.
pub fn spell(
    graph: &mut Graph,
    code: &Code,
    less: impl FnOnce(&mut Graph, Digit) -> Vec<Bit>,
) -> Vec<Bit> {
    let range = code.alphabet();
    match code.spelling() {
        Spelling::Weights { offset, .. } if is_plain(code) => {
            less(graph, *offset)[..code.bits()].to_vec()
        }
        _ if *code == Code::sign_magnitude(range) => {
            let word = less(graph, 0);
            let sign = word[word.len() - 1];
            let mut bits = negated_if(graph, &word[..code.bits() - 1], sign);
            bits.push(sign);
            bits
        }
        Spelling::Weights { weights, offset } if range.size() > 64 && code.bits() > 8 => {
            let least = offset + weights.iter().filter(|&&weight| weight < 0).sum::<Digit>();
            let rest = less(graph, least);
            greedy(graph, rest, weights)
        }
        _ => {
            let bits = less(graph, range.low())[..Code::excess(range).bits()].to_vec();
            let entries =
                range.digits().map(|digit| ((digit - range.low()) as u128, digit)).collect();
            graph.table(&Listed { bits, entries }, code.bits(), |digit| code.encode(digit))
        }
    }
}

/// The same choice as [`Code::encode`]: largest weight first.
fn greedy(graph: &mut Graph, mut rest: Vec<Bit>, weights: &[Digit]) -> Vec<Bit> {
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by_key(|&place| -weights[place].abs());
    let mut bits = constant_word(0, weights.len());
    for place in order {
        let size = weights[place].abs();
        let raise = graph.at_least(&rest, false, size);
        let less = graph.select(&[raise], &[-size, 0], rest.len());
        rest = graph.sum(&[rest, less.clone()], less.len());
        bits[place] = raise.invert_if(weights[place] < 0);
    }
    bits
}

pub fn negated_if(graph: &mut Graph, word: &[Bit], negate: Bit) -> Vec<Bit> {
    let flipped = word.iter().map(|&bit| graph.xor(bit, negate)).collect();
    let mut one = constant_word(0, word.len());
    one[0] = negate;
    graph.sum(&[flipped, one], word.len())
}

/// A bare word, spelt in a code.
pub fn spell_word(graph: &mut Graph, code: &Code, word: &[Bit]) -> Vec<Bit> {
    let mut sum = BitHeap::default();
    sum.add_word(word);
    sum.spell(graph, code)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::testing::{apply, empty, evaluator};
    use crate::numeration::Alphabet;

    #[test]
    fn a_digit_goes_from_any_code_to_any_other() {
        let digits = Alphabet::new(-5, 6);
        let codes = [
            Code::binary(digits),
            Code::excess(digits),
            Code::sign_magnitude(digits),
            Code::thermometer(digits).unwrap(),
        ];
        for (from, to) in codes.iter().flat_map(|from| codes.iter().map(move |to| (from, to))) {
            let (mut graph, mut heap) = (empty(), BitHeap::default());
            let bits = graph.input(0, from.bits());
            heap.add_digit(&mut graph, &bits, from, 1, width_for(to));
            let spelt = heap.spell(&mut graph, to);
            graph.wire("z".into(), &spelt);
            let mut evaluator = evaluator(&graph, &[]);
            for (code, digit) in from.legal_codes().unwrap() {
                assert_eq!(
                    to.decode(apply(&mut evaluator, code as u64).into()),
                    Some(digit),
                    "{from} to {to}"
                );
            }
        }
    }
}
