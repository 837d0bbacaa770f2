//! Single gates. What is constant is folded, and what exists is used again.

use super::{Datapath, DatapathStep, PrefixNetwork, PrefixNode};
use crate::datapath::model;
use crate::ledger::DataBit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GateShape {
    /// The OR of up to three ANDs, of so many pins each.
    Products([u8; 3]),
    Xor,
    /// The second pin where the first is set, else the third.
    Mux,
    /// One column of a `+`. Its pins are two bits and the carry in.
    ChainSum,
    ChainCarry,
}

impl GateShape {
    pub const COPY: Self = Self::Products([1, 0, 0]);
    pub const AND: Self = Self::Products([2, 0, 0]);
    pub const OR: Self = Self::Products([1, 1, 0]);

    pub fn is_on_chain(self) -> bool {
        matches!(self, Self::ChainSum | Self::ChainCarry)
    }

    pub fn pins(self) -> usize {
        match self {
            Self::Products(sizes) => sizes.iter().sum::<u8>().into(),
            Self::Xor => 2,
            Self::Mux | Self::ChainSum | Self::ChainCarry => 3,
        }
    }

    /// Its function of any kind of bit, given that kind's gates.
    pub fn apply<T: Clone>(self, pins: &[T], gates: &mut impl BooleanOps<T>) -> T {
        match (self, pins) {
            (Self::Xor, [one, other]) => gates.xor(one.clone(), other.clone()),
            (Self::Mux, [select, yes, no]) => gates.mux(select.clone(), yes.clone(), no.clone()),
            (Self::ChainSum | Self::ChainCarry, [one, other, carry]) => {
                match gates.xor(one.clone(), other.clone()) {
                    half if self == Self::ChainSum => gates.xor(half, carry.clone()),
                    half => gates.mux(half, carry.clone(), one.clone()),
                }
            }
            (Self::Products(sizes), _) => {
                let mut pins = pins.iter().cloned();
                let products = sizes.map(|size| {
                    pins.by_ref().take(size.into()).reduce(|one, other| gates.and(one, other))
                });
                products
                    .into_iter()
                    .flatten()
                    .reduce(|one, other| gates.or(one, other))
                    .expect("a gate has a pin")
            }
            _ => unreachable!("a gate has its shape's pins"),
        }
    }
}

pub trait BooleanOps<T> {
    fn and(&mut self, one: T, other: T) -> T;
    fn or(&mut self, one: T, other: T) -> T;
    fn xor(&mut self, one: T, other: T) -> T;
    fn mux(&mut self, select: T, yes: T, no: T) -> T;
}

struct TruthTables;

impl BooleanOps<u64> for TruthTables {
    fn and(&mut self, one: u64, other: u64) -> u64 {
        one & other
    }

    fn or(&mut self, one: u64, other: u64) -> u64 {
        one | other
    }

    fn xor(&mut self, one: u64, other: u64) -> u64 {
        one ^ other
    }

    fn mux(&mut self, select: u64, yes: u64, no: u64) -> u64 {
        select & yes | !select & no
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LogicGate {
    pub shape: GateShape,
    pins: [DataBit; 6],
    /// This bit, with its inversion, is the shape's function of the pins.
    pub output: DataBit,
    pub bundle: usize,
}

impl LogicGate {
    pub fn pins(&self) -> &[DataBit] {
        &self.pins[..self.shape.pins()]
    }

    pub fn pins_mut(&mut self) -> &mut [DataBit] {
        &mut self.pins[..self.shape.pins()]
    }

    pub fn copy(output: DataBit, source: DataBit, bundle: usize) -> Self {
        Self { shape: GateShape::COPY, pins: padded(&[source]), output, bundle }
    }

    /// The same function, with no inversion at its output.
    pub fn xor_as_mux(self) -> Self {
        let select = self.pins[0].invert_if(self.pins[0].is_inverted());
        let other = self.pins[1].invert_if(self.pins[0].is_inverted() != self.output.is_inverted());
        let output = DataBit::of(self.output.signal());
        Self { shape: GateShape::Mux, pins: padded(&[select, !other, other]), output, ..self }
    }

    /// Of its signal, in terms of its pins.
    pub fn table(&self) -> u64 {
        let (rows, count) = (0..1 << self.shape.pins(), self.shape.pins());
        let pins: Vec<_> = (0..count)
            .map(|pin| rows.clone().map(|row| (row >> pin & 1) << row).sum::<u64>())
            .collect();
        let table = self.shape.apply(&pins, &mut TruthTables);
        if self.output.is_inverted() { !table & u64::MAX >> (64 - rows.end) } else { table }
    }
}

fn padded(pins: &[DataBit]) -> [DataBit; 6] {
    std::array::from_fn(|pin| pins.get(pin).copied().unwrap_or(DataBit::ZERO))
}

impl Datapath {
    /// Adds just this gate, for a signal that exists.
    pub fn drive(&mut self, output: DataBit, shape: GateShape, pins: &[DataBit]) -> DataBit {
        pins.iter().for_each(|pin| self.loads[pin.signal()] += model::gate(shape).load);
        self.steps.push(DatapathStep::Gate(LogicGate {
            shape,
            pins: padded(pins),
            output,
            bundle: self.bundles.len() - 1,
        }));
        output
    }

    /// Adds just this gate. Nothing else will be given its signal.
    pub fn own_gate(&mut self, shape: GateShape, pins: &[DataBit]) -> DataBit {
        let output = self.fresh_signal();
        self.drive(output, shape, pins)
    }

    fn shared_gate(&mut self, shape: GateShape, pins: &[DataBit]) -> DataBit {
        let mut key = padded(pins);
        if pins.len() == 2 {
            key[..2].sort();
        }
        self.known_gates.get(&(shape, key)).copied().unwrap_or_else(|| {
            let output = self.own_gate(shape, pins);
            self.known_gates.insert((shape, key), output);
            output
        })
    }

    /// No gate so far is used again.
    pub fn forget_gates(&mut self) {
        self.known_gates = Default::default();
    }

    /// The OR of some ANDs, of six bits in all at most.
    pub fn any_of(&mut self, products: &[&[DataBit]]) -> DataBit {
        let mut kept: Vec<Vec<DataBit>> = Vec::new();
        for &product in products {
            if !product.iter().any(|&bit| bit == DataBit::ZERO || product.contains(&!bit)) {
                let is_new = |&(index, bit): &(usize, &DataBit)| {
                    !bit.is_constant() && !product[..index].contains(bit)
                };
                let product = product.iter().enumerate().filter(is_new).map(|pin| *pin.1).collect();
                kept.extend((!kept.contains(&product)).then_some(product));
            }
        }
        match kept.concat()[..] {
            _ if kept.iter().any(Vec::is_empty) => DataBit::ONE,
            [] => DataBit::ZERO,
            [only] => only,
            ref pins => self.shared_gate(
                GateShape::Products(std::array::from_fn(|index| {
                    kept.get(index).map_or(0, |product| product.len() as u8)
                })),
                pins,
            ),
        }
    }

    pub fn and(&mut self, one: DataBit, other: DataBit) -> DataBit {
        self.any_of(&[&[one, other]])
    }

    /// Gives these nodes of a network their generate and propagate. `spans` begins with those of its columns,
    /// the lowest of which is called `first`.
    pub fn join_spans(
        &mut self,
        network: &PrefixNetwork,
        nodes: impl IntoIterator<Item = usize>,
        spans: &mut Vec<[DataBit; 2]>,
        (stem, first): (&str, usize),
    ) {
        spans.resize(network.nodes.len().max(spans.len()), [DataBit::ZERO; 2]);
        for node in nodes {
            let PrefixNode { top, low, upper, lower } = network.nodes[node];
            let name = |what| format!("{stem}_{what}{}_{}", first + top, first + low);
            let (upper, lower) = (spans[upper], spans[lower]);
            spans[node] = [
                self.named(name("g")).any_of(&[&[upper[0]], &[upper[1], lower[0]]]),
                self.named(name("p")).and(upper[1], lower[1]),
            ];
        }
    }

    pub fn xor(&mut self, one: DataBit, other: DataBit) -> DataBit {
        let (first, last) = (one.min(other), one.max(other));
        match first.signal() {
            0 => last.invert_if(first.is_inverted()),
            signal if signal == last.signal() => DataBit::ZERO.invert_if(first != last),
            _ => self.shared_gate(GateShape::Xor, &[one, other]),
        }
    }

    pub fn mux(&mut self, select: DataBit, yes: DataBit, no: DataBit) -> DataBit {
        let given = |bit: DataBit, is_set: bool| {
            if bit.signal() == select.signal() {
                DataBit::ZERO.invert_if((bit == select) == is_set)
            } else {
                bit
            }
        };
        if select.is_constant() {
            return if select == DataBit::ONE { yes } else { no };
        }
        match (given(yes, true), given(no, false)) {
            (yes, no) if yes == no => yes,
            (yes, no) if yes == !no => self.xor(select, no),
            (DataBit::ONE, no) => self.any_of(&[&[select], &[no]]),
            (yes, DataBit::ONE) => self.any_of(&[&[!select], &[yes]]),
            (yes, no) if yes.is_constant() || no.is_constant() => {
                self.any_of(&[&[select, yes], &[!select, no]])
            }
            (yes, no) => self.shared_gate(GateShape::Mux, &[select, yes, no]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_keeps_the_function_and_leaves_no_constant_pin() {
        let bits: Vec<_> =
            (0..8).map(|code| DataBit::of(code / 2).invert_if(code % 2 == 1)).collect();
        for code in 0..4096 {
            let [a, b, c, d] = [0, 3, 6, 9].map(|shift| bits[code >> shift & 7]);
            let mut path = Datapath::new(3);
            path.begin_paragraph(String::new(), None);
            let made = [
                path.named(String::new()).mux(a, b, c),
                path.xor(a, b),
                path.any_of(&[&[a, b], &[c, d]]),
            ];
            let mut tables = vec![0u64, 0xaa, 0xcc, 0xf0];
            let of = |tables: &[u64], bit: DataBit| {
                tables[bit.signal()] ^ if bit.is_inverted() { 0xff } else { 0 }
            };
            for step in &path.steps {
                let DatapathStep::Gate(gate) = step else { unreachable!() };
                assert!(!gate.pins().iter().any(|pin| pin.is_constant()));
                let row = |case: usize| {
                    gate.pins().iter().rfold(0, |row, &pin| row << 1 | of(&tables, pin) >> case & 1)
                };
                tables.push((0..8).map(|case| (gate.table() >> row(case) & 1) << case).sum());
            }
            let [a, b, c, d] = [a, b, c, d].map(|bit| of(&tables, bit));
            assert_eq!(made.map(|bit| of(&tables, bit)), [a & b | !a & c, a ^ b, a & b | c & d]);
        }
    }
}
