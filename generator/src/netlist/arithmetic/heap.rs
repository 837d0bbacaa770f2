//! The bit heap: a sum of weighted bits and a constant, before it is decided how to add them.

use num_bigint::BigInt;
use num_integer::Integer;

use crate::netlist::graph::{Bit, Graph};
use crate::numeration::Digit;

/// A bit and its weight.
pub type Dot = (Bit, Digit);

/// Column `i` holds bits of weight 2^`i`. The bits at one height form a row, which is one operand of
/// a word-level sum.
#[derive(Clone, Default)]
pub struct BitHeap {
    columns: Vec<Vec<Bit>>,
    /// The rows below this height are closed.
    floor: usize,
    pub constant: BigInt,
}

impl BitHeap {
    fn push(&mut self, place: usize, bit: Bit) {
        if self.columns.len() <= place {
            self.columns.resize(place + 1, Vec::new());
        }
        let column = &mut self.columns[place];
        column.resize(column.len().max(self.floor), Bit::constant(false));
        column.push(bit);
    }

    /// What is added from now on shares no row with what is there.
    pub fn close_rows(&mut self) {
        self.floor = self.columns.iter().map(Vec::len).max().unwrap_or(0);
    }

    /// Adds a dot modulo 2^`width`, in each column where its weight has a one. Since
    /// w·b = w + (-w)·!b, it may go in inverted.
    pub fn add_dot(&mut self, (bit, weight): Dot, invert: bool, width: usize) {
        self.constant += if invert { weight } else { 0 };
        let (bit, weight) = if invert { (!bit, -weight) } else { (bit, weight) };
        if bit != Bit::constant(false) {
            let places = (0..width).filter(|&place| weight >> place.min(127) & 1 == 1);
            places.for_each(|place| self.push(place, bit));
        }
    }

    /// Adds `factor` times the dots of one number modulo 2^`width`, in rows of their own.
    pub fn add_number(&mut self, dots: &[Dot], factor: Digit, width: usize) {
        self.close_rows();
        let top = dots.iter().map(|dot| dot.1.abs()).max();
        for &(bit, own) in dots {
            // The top bit of a two's complement word is repeated; other negative bits are inverted.
            let invert = own * factor < 0 && Some(-own) != top;
            self.add_dot((bit, own * factor), invert, width);
        }
    }

    /// Adds an unsigned word.
    pub fn add_word(&mut self, word: &[Bit]) {
        word.iter().enumerate().for_each(|(place, &bit)| self.push(place, bit));
    }

    /// The low bits of the sum without its constant, from full adders.
    pub fn compress(mut self, graph: &mut Graph, width: usize) -> Vec<Bit> {
        self.columns.resize(width, Vec::new());
        graph.compress(self.columns)
    }

    /// The low bits of the sum less `offset`, from one word-level sum.
    pub fn word(&self, graph: &mut Graph, offset: &BigInt, width: usize) -> Vec<Bit> {
        let zero = Bit::constant(false);
        let constant = (&self.constant - offset).mod_floor(&(BigInt::from(1) << width));
        let used = |place: usize| self.columns.get(place).map_or(&[][..], Vec::as_slice);
        let height = (0..width).map(|place| used(place).len()).max().unwrap_or(0);
        let row = |row: usize| {
            (0..width).map(|place| used(place).get(row).copied().unwrap_or(zero)).collect()
        };
        let mut rows: Vec<Vec<Bit>> = (0..height).map(row).collect();
        rows.push((0..width).map(|place| Bit::constant(constant.bit(place as u64))).collect());
        rows.retain(|row| row.iter().any(|&bit| bit != zero));
        if width == 0 { Vec::new() } else { graph.sum(&rows, width) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::testing::{assert_computes, empty};

    #[test]
    fn words_numbers_and_a_constant_add_up() {
        let (mut graph, mut heap) = (empty(), BitHeap::default());
        let bits = graph.input(0, 7);
        heap.add_word(&bits[..4]);
        heap.add_number(&[(bits[4], 1), (bits[5], -2), (bits[6], -4)], 3, 9);
        heap.constant += 100;
        let word = heap.word(&mut graph, &7.into(), 9);
        graph.wire("z".into(), &word);
        let bit = |x: u64, place: u64| (x >> place & 1) as i64;
        let value = |x| (x % 16) as i64 + 3 * (bit(x, 4) - 2 * bit(x, 5) - 4 * bit(x, 6)) + 93;
        assert_computes(&graph, 7, |x| value(x).rem_euclid(512) as u64);
    }

    #[test]
    fn an_inverted_dot_leaves_its_weight_in_the_constant() {
        let (mut graph, mut heap) = (empty(), BitHeap::default());
        let bits = graph.input(0, 2);
        heap.add_dot((bits[0], -1), true, 3);
        heap.add_dot((bits[1], 3), false, 3);
        assert_eq!(heap.constant, (-1).into());
        let word = heap.compress(&mut graph, 3);
        graph.wire("z".into(), &word);
        assert_computes(&graph, 2, |x| 1 - x % 2 + 3 * (x / 2));
    }

    #[test]
    fn a_number_keeps_rows_of_its_own() {
        let (mut graph, mut heap) = (empty(), BitHeap::default());
        let (bits, zero) = (graph.input(0, 2), Bit::constant(false));
        heap.add_number(&[(bits[0], 1)], 1, 2);
        heap.add_number(&[(bits[1], 2)], 1, 2);
        assert_eq!(heap.columns, [vec![bits[0]], vec![zero, bits[1]]]);
    }
}
