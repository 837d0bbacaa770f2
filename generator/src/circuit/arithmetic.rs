//! Adders and comparators, as gates or as word-level nodes, and the latter's meaning in gates.

use super::table::Listed;
use super::{Bit, Netlist, Op};
use crate::numeration::Digit;

/// The low bits of a two's complement constant.
pub fn constant_word(value: Digit, width: usize) -> Vec<Bit> {
    (0..width).map(|bit| Bit::constant(value >> bit.min(127) & 1 == 1)).collect()
}

impl Netlist {
    /// `a ^ b`, with `a` moved into the XOR that gives `b`, if that saves a level. This is what
    /// makes two full adders a 4:2 compressor.
    fn early_xor(&mut self, a: Bit, b: Bit) -> Option<Bit> {
        let (Op::Xor, &[p, q]) = (self.op(b.node), &self.operands(b.node)[..]) else { return None };
        let (early, late) = if self.depth(p) <= self.depth(q) { (p, q) } else { (q, p) };
        (a.as_constant().is_none() && self.depth(a).max(self.depth(early)) + 2 <= self.depth(late))
            .then(|| {
                let inner = self.xor(a, early);
                self.xor(inner, late).invert_if(b.inverted)
            })
    }

    /// The sum and the carry of three bits, the earliest first.
    fn full_adder(&mut self, a: Bit, b: Bit, c: Bit) -> (Bit, Bit) {
        let (odd, b, late) = match self.early_xor(a, b) {
            Some(odd) => (odd, b, c),
            None => {
                match (self.depth(b) == self.depth(c)).then(|| self.early_xor(a, c)).flatten() {
                    Some(odd) => (odd, c, b),
                    None => (self.xor(a, b), b, c),
                }
            }
        };
        let carry = match a.as_constant() {
            Some(true) => self.or(b, late),
            Some(false) => self.and(b, late),
            None => self.mux(odd, late, a),
        };
        (self.xor(odd, late), carry)
    }

    /// Sums bits in gates, earliest first. Column `i` weighs 2^`i`; the top one's carries are lost.
    pub fn compress(&mut self, columns: Vec<Vec<Bit>>) -> Vec<Bit> {
        let mut carries = Vec::new();
        let reduce = |mut column: Vec<Bit>| {
            column.append(&mut carries);
            column.retain(|bit| bit.as_constant() != Some(false));
            if column.len().is_multiple_of(2) {
                column.push(Bit::constant(false));
            }
            loop {
                column.sort_by_key(|&bit| (self.depth(bit), bit.as_constant().is_none()));
                let [a, b, late, ..] = column[..] else { return column[0] };
                let (sum, carry) = self.full_adder(a, b, late);
                column.splice(..3, [sum]);
                carries.push(carry);
            }
        };
        columns.into_iter().map(reduce).collect()
    }

    /// A word-level sum of words of `width` bits. Low columns that need no adder get none.
    pub fn sum(&mut self, words: &[Vec<Bit>], width: usize) -> Vec<Bit> {
        let used = |bit: &Bit| bit.as_constant() != Some(false);
        let column = |place: usize| words.iter().map(move |word| word[place]).filter(used);
        let plain = (0..width).take_while(|&place| column(place).count() <= 1).count();
        let only = |place| column(place).next().unwrap_or(Bit::constant(false));
        let mut result: Vec<_> = (0..plain).map(only).collect();
        let tops = words.iter().map(|word| &word[plain..]).filter(|top| top.iter().any(used));
        let operands: Vec<_> = tops.flatten().copied().collect();
        if width - plain == 1 {
            result.extend(self.compress(vec![operands]));
        } else if plain < width {
            result.extend(self.word(Op::Sum { width: width - plain }, &operands, width - plain));
        }
        result
    }

    /// Whether a word is at least a constant. Bits below the constant's lowest one do not matter.
    pub fn at_least(&mut self, word: &[Bit], signed: bool, threshold: Digit) -> Bit {
        let least = if signed { -(1 << (word.len() - 1)) } else { 0 };
        if threshold <= least || threshold >= least + (1 << word.len()) {
            return Bit::constant(threshold <= least);
        }
        let skipped = (threshold.trailing_zeros() as usize).min(word.len() - 1);
        match &word[skipped..] {
            [top] => top.invert_if(signed),
            top => self.add(Op::AtLeast { threshold: threshold >> skipped, signed }, top),
        }
    }

    /// The value of the first condition that holds, or else the last value.
    pub fn select(&mut self, conditions: &[Bit], values: &[Digit], width: usize) -> Vec<Bit> {
        let common = values.iter().map(|value| value.trailing_zeros() as usize).min();
        let skipped = common.unwrap_or(width).min(width);
        let mut word = constant_word(0, skipped);
        if skipped < width {
            let values = values.iter().map(|value| value >> skipped).collect();
            let width = width - skipped;
            word.extend(self.word(Op::Select { width, values }, conditions, width));
        }
        word
    }

    /// For a word below twice the modulus: whether it reaches the modulus, and its remainder.
    pub fn reduce_once(&mut self, word: &[Bit], modulus: Digit) -> (Bit, Vec<Bit>) {
        let width = word.len() - 1;
        if modulus < 16 {
            let entries = (0..2 * modulus).map(|value| (value as u128, value)).collect();
            let code = |value| Some((((value / modulus) << width) | (value % modulus)) as u128);
            let bits = self.table(&Listed { bits: word.to_vec(), entries }, width + 1, code);
            return (bits[width], bits[..width].to_vec());
        }
        let known = word.iter().rposition(|bit| bit.as_constant() != Some(false)).unwrap_or(0);
        let reaches = self.at_least(&word[..=known], false, modulus);
        let less = self.select(&[reaches], &[-modulus, 0], width);
        (reaches, self.sum(&[word[..width].to_vec(), less], width))
    }

    fn word(&mut self, op: Op, operands: &[Bit], width: usize) -> Vec<Bit> {
        let word = self.add(op, operands);
        (0..width).map(|bit| self.add(Op::Pick(bit), &[word])).collect()
    }

    /// The gates of a word-level node.
    fn expand(&mut self, op: &Op, operands: &[Bit]) -> Option<Vec<Bit>> {
        Some(match *op {
            Op::Sum { width } => {
                let column = |place| operands.iter().skip(place).step_by(width).copied().collect();
                self.compress((0..width).map(column).collect())
            }
            Op::AtLeast { threshold, signed } => {
                let limits = constant_word(threshold, operands.len());
                let mut holds = Bit::constant(true);
                for (place, (bit, limit)) in operands.iter().zip(limits).enumerate() {
                    let sign = signed && place + 1 == operands.len();
                    let (bit, limit) = (bit.invert_if(sign), limit.inverted != sign);
                    holds = if limit { self.and(bit, holds) } else { self.or(bit, holds) };
                }
                vec![holds]
            }
            Op::Select { width, ref values } => {
                let mut word = constant_word(values[operands.len()], width);
                for (&condition, &value) in operands.iter().zip(values.iter()).rev() {
                    for (bit, yes) in word.iter_mut().zip(constant_word(value, width)) {
                        *bit = self.mux(condition, yes, *bit);
                    }
                }
                word
            }
            _ => return None,
        })
    }
}

/// The same cell in gates alone. Links, wires and registers keep their order.
pub fn blast(netlist: &Netlist) -> Netlist {
    let mut words = vec![Vec::new(); netlist.node_count()];
    netlist.rebuilt(|target, node, operands| match netlist.op(node) {
        Op::Pick(bit) => words[netlist.operands(node)[0].node.index()][*bit],
        op => match target.expand(op, operands) {
            Some(word) => {
                words[node.index()] = word;
                words[node.index()][0]
            }
            None => target.add(op.clone(), operands),
        },
    })
}
