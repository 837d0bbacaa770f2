//! What a cell of gates must do to be a sum, as a monitor that stands beside it.

use super::Sum;
use super::annealed::{carries, range_of};
use crate::netlist::arithmetic::{BitHeap, Dot};
use crate::netlist::{Bit, Duty, Extent, Graph, Link, Listed, carry_links};
use crate::numeration::{Alphabet, Code, Digit, Window, distinct};

impl Sum {
    /// That the result is legal, and is the operands plus the cell's carries. With `beyond`, also that it has at most
    /// so many digits below and above the operands. `None` for digits too wide to list.
    pub fn duty(&self, cell: &Graph, beyond: Option<(u32, u32)>) -> Option<Duty> {
        let codes = self.ports();
        let listed = |code: &Code| {
            let mut legal: Vec<_> = code.legal_codes()?.iter().map(|entry| entry.0).collect();
            legal.sort_by_key(|&bits| bits != code.zero());
            Some((code.bits(), legal))
        };
        let ports: Vec<_> = codes.iter().map(listed).collect::<Option<_>>()?;
        self.result.legal_codes()?;

        let mut monitor = cell.blank();
        let widths =
            codes.iter().map(Code::bits).chain([self.result.bits(), carry_links(cell).len()]);
        let bits: Vec<_> =
            widths.enumerate().map(|(port, width)| monitor.input(port, width)).collect();
        let (operands, result) = (&bits[..codes.len()], &bits[codes.len()]);
        let columns = 0..self.result.columns().len();
        let mut faults: Vec<_> =
            columns.map(|column| self.is_unequal(&mut monitor, cell, &bits, column)).collect();
        faults.push(!is_one_of(&mut monitor, result, &self.result, |_| true));
        faults.extend(follows(&mut monitor, result, &self.result).map(|follows| !follows));
        if let Some(beyond) = beyond {
            let is_zero = |(bits, code): (&Vec<Bit>, &Code)| {
                let same =
                    |(place, bit): (usize, &Bit)| bit.invert_if(code.zero() >> place & 1 == 0);
                bits.iter().enumerate().map(same).collect::<Vec<_>>()
            };
            let is_quiet = monitor.all(operands.iter().zip(&codes).flat_map(is_zero).collect());
            let is_outside =
                is_outside(&mut monitor, is_quiet, Extent::of(cell).reach(), beyond, cell.stride());
            // The next section's constants rest on zero's own code.
            let is_zero = match self.result.ring() {
                Some(_) => monitor.all(is_zero((result, &self.result))),
                None => is_one_of(&mut monitor, result, &self.result, |digit| digit == 0),
            };
            faults.push(monitor.and(is_outside, !is_zero));
        }
        let mut fault = monitor.any(faults);
        for (bits, code) in operands.iter().zip(&codes) {
            if let Some(follows) = follows(&mut monitor, bits, code) {
                let follows = monitor.link(Link { name: "follows".into(), carry: None }, follows);
                let pairs =
                    (0..=Extent::of(cell).reach().memory as i32).map(|down| follows.at(-down));
                fault = monitor.all(pairs.chain([fault]).collect());
            }
        }
        monitor.wire("fault".into(), &[fault]);
        let ring = Some(codes[0].clone()).filter(|code| code.ring().is_some());
        Some(Duty { ports, has_control: self.by_sub, ring, monitor: monitor.swept() })
    }

    /// Whether the operands differ from the result less the carries. Apart, one side never changes with the cell.
    fn is_unequal(
        &self,
        monitor: &mut Graph,
        cell: &Graph,
        ports: &[Vec<Bit>],
        column: usize,
    ) -> Bit {
        let (mut taken, mut constant) = (Vec::new(), -self.idle_total(cell, column));
        for (index, (operand, bits)) in self.operands.iter().zip(ports).enumerate() {
            let (mut dots, offset) = dots_of(monitor, bits, &operand.code.columns()[column]);
            if self.by_sub && index + 1 == self.operands.len() {
                let (sub, all_set) =
                    (ports[index + 1][0], dots.iter().map(|dot| dot.1).sum::<Digit>());
                dots.iter_mut().for_each(|dot| dot.0 = monitor.xor(dot.0, sub));
                dots.push((sub, -all_set - 2 * offset));
            }
            taken.extend(dots.into_iter().map(|(bit, weight)| (bit, weight * operand.sign())));
            constant += offset * operand.sign();
        }
        let [.., result, carry_bits] = ports else { unreachable!("the monitor reads both") };
        let (mut given, offset) = dots_of(monitor, result, &self.result.columns()[column]);
        let links = carry_links(cell);
        for carry in carries(cell) {
            for &(bit, weight) in &carry.bits {
                let own = carry_bits[links.partition_point(|&link| link < bit.node)];
                let link = monitor.link(Link { name: carry.name.into(), carry: None }, own);
                given.extend(
                    carry.zero.columns()[column]
                        .terms()
                        .map(|(power, c)| (link.at(-power), -c * weight)),
                );
            }
        }
        let errors = (range_of(&taken) + -range_of(&given)).shifted(constant - offset);
        // No error but 0 is a multiple of 2^width.
        let width = Code::binary(Alphabet::new(0, errors.high().max(-errors.low()).max(1))).bits();
        let heap = |dots: &[Dot]| {
            let (mut heap, ones) =
                (BitHeap::default(), |weight: Digit| weight.rem_euclid(1 << width).count_ones());
            dots.iter().for_each(|&dot| heap.add_dot(dot, ones(-dot.1) < ones(dot.1), width));
            heap
        };
        let (mut taken, given) = (heap(&taken), heap(&given));
        let left_over =
            Digit::try_from(&taken.constant - &given.constant).expect("the weights are small");
        taken.add_dot((Bit::constant(true), left_over + constant - offset), false, width);
        let (taken, given) = (taken.compress(monitor, width), given.compress(monitor, width));
        let differences = taken.into_iter().zip(given).map(|(a, b)| monitor.xor(a, b)).collect();
        monitor.any(differences)
    }
}

/// A legal digit's value, as weighted bits and a constant.
pub fn dots_of(graph: &mut Graph, bits: &[Bit], code: &Code) -> (Vec<Dot>, Digit) {
    if let Some((weights, offset)) = code.weights() {
        return (bits.iter().copied().zip(weights).collect(), offset);
    }
    let excess = Code::excess(code.alphabet());
    let bits = graph.table(&Listed::of(bits, code, 1), excess.bits(), |digit| excess.encode(digit));
    dots_of(graph, &bits, &excess)
}

/// Whether the bits are a legal code of a digit that is wanted.
fn is_one_of(graph: &mut Graph, bits: &[Bit], code: &Code, wanted: impl Fn(Digit) -> bool) -> Bit {
    let entry = |bits: u128| (bits, code.decode(bits).is_some_and(&wanted).into());
    let all = Listed { bits: bits.to_vec(), entries: (0..1 << bits.len()).map(entry).collect() };
    graph.table(&all, 1, |is_wanted| Some(is_wanted as u128))[0]
}

/// Whether legal bits may stand above their neighbour's; `None` for a code without marks.
fn follows(graph: &mut Graph, bits: &[Bit], code: &Code) -> Option<Bit> {
    let (count, legal) = (Some(code.mark_bits()).filter(|&count| count > 0)?, code.legal_codes()?);
    let below = |&bit: &Bit| graph.link(Link { name: "mark".into(), carry: None }, bit).at(-1);
    let bits = [bits.to_vec(), bits[bits.len() - count..].iter().map(below).collect()].concat();
    let marks = distinct(legal.iter().map(|entry| entry.0 >> (code.bits() - count)));
    let entry =
        |own: u128, mark: u128| (own | mark << code.bits(), code.may_follow_mark(mark, own).into());
    let entries =
        legal.iter().flat_map(|own| marks.iter().map(move |&mark| entry(own.0, mark))).collect();
    Some(graph.table(&Listed { bits, entries }, 1, |may| Some(may as u128))[0])
}

/// Whether a position may be one of those beyond the operands that have no digit of the result.
fn is_outside(
    graph: &mut Graph,
    is_quiet: Bit,
    reach: Window,
    (below, above): (u32, u32),
    stride: i32,
) -> Bit {
    let is_quiet = graph.link(Link { name: "quiet".into(), carry: None }, is_quiet);
    let sides = [
        (above.min(reach.memory), reach.anticipation),
        (reach.memory, below.min(reach.anticipation)),
    ];
    let all_quiet = |(down, up): (u32, u32)| {
        let offsets = (-(down as i32)..=up as i32).filter(|offset| offset % stride == 0);
        graph.all(offsets.map(|offset| is_quiet.at(offset)).collect())
    };
    let sides = sides.map(all_quiet);
    graph.or(sides[0], sides[1])
}
