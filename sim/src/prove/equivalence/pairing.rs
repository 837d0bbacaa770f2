//! The miter of two printings of one netlist. No name pairs their registers, since a tool changes names: both are
//! walked back from their outputs, and registers and black boxes are paired in the order in which they are met.
//! A wrong pairing can only make the proof fail.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use carryfree_mapper::{LogicBit, LogicSource, SubjectGraph};
use rustc_hash::FxHashMap;

use super::miter::{MiterSide, StateMiter};
use crate::prove::gates::{Driver, GateList, NetId, Pins};

/// A module, a register or a black box. VHDL's names have no case, so each pin's is in lower case.
#[derive(Default)]
struct Boundary {
    inputs: Pins,
    outputs: Pins,
}

fn in_lower_case(pins: &Pins) -> Pins {
    pins.iter().map(|(name, nets)| (name.to_lowercase(), nets.clone())).collect()
}

impl Boundary {
    fn shape(&self) -> [BTreeMap<&str, usize>; 2] {
        [&self.inputs, &self.outputs]
            .map(|pins| pins.iter().map(|(name, nets)| (&**name, nets.len())).collect())
    }
}

struct BackwardWalk<'a> {
    gates: &'a GateList,
    /// The registers and the black boxes.
    parts: Vec<Boundary>,
    /// Which of those drives a net.
    owners: FxHashMap<NetId, usize>,
    is_seen: Vec<bool>,
}

impl<'a> BackwardWalk<'a> {
    fn new(gates: &'a GateList, box_outputs: &BTreeSet<String>) -> Self {
        let register = |(net, driver): (NetId, &Driver)| {
            let &Driver::Register { clock, next } = driver else { return None };
            let inputs = [("clock".into(), vec![clock]), ("input".into(), vec![next])].into();
            Some(Boundary { inputs, outputs: [(String::new(), vec![net])].into() })
        };
        let black_box = |pins: &Pins| {
            let (outputs, inputs) =
                in_lower_case(pins).into_iter().partition(|pin| box_outputs.contains(&pin.0));
            Boundary { inputs, outputs }
        };
        let registers = gates.drivers.iter().enumerate().filter_map(register);
        let parts: Vec<_> = registers.chain(gates.instances.values().map(black_box)).collect();
        let mut owners = FxHashMap::default();
        for (index, part) in parts.iter().enumerate() {
            owners.extend(part.outputs.values().flatten().map(|&net| (net, index)));
        }
        Self { gates, parts, owners, is_seen: vec![false; gates.drivers.len()] }
    }

    /// The parts that a net reads, and that no earlier net did.
    fn new_parts(&mut self, root: NetId) -> Vec<Boundary> {
        let (mut found, mut stack) = (Vec::new(), vec![root]);
        while let Some(net) = stack.pop() {
            if std::mem::replace(&mut self.is_seen[net], true) {
                continue;
            }
            match (&self.gates.drivers[net], self.owners.get(&net)) {
                (_, Some(&owner)) => {
                    let part = std::mem::take(&mut self.parts[owner]);
                    part.outputs.values().flatten().for_each(|&own| self.is_seen[own] = true);
                    found.push(part);
                }
                (&Driver::Buffer(source), _) => stack.push(source),
                (Driver::Gate(_, pins), _) => stack.extend(pins.iter().rev()),
                _ => {}
            }
        }
        found
    }
}

fn bit_pairs<'a>(
    one: &'a Pins,
    other: &'a Pins,
) -> impl Iterator<Item = (String, [NetId; 2])> + 'a {
    one.iter().zip(other.values()).flat_map(|((name, one), other)| {
        let pairs = one.iter().zip(other).enumerate();
        pairs.map(move |(bit, (&one, &other))| (format!("{name}[{bit}]"), [one, other]))
    })
}

impl StateMiter {
    /// It lacks the pairs that are the very same gates. `box_outputs` are the black boxes' outputs, in lower case.
    pub fn of_printings(
        file: &GateList,
        reference: &GateList,
        box_outputs: &BTreeSet<String>,
    ) -> Result<Self, String> {
        let both = [file, reference];
        let [own, wanted] = both.map(|gates| Boundary {
            inputs: in_lower_case(&gates.inputs),
            outputs: in_lower_case(&gates.outputs),
        });
        if own.shape() != wanted.shape() {
            return Err("their ports differ".into());
        }
        let (mut sides, mut count) = (both.map(MiterSide::new), 0);
        let mut source = |nets: [Option<NetId>; 2]| {
            count += 1;
            for (side, net) in sides.iter_mut().zip(nets) {
                net.into_iter().for_each(|net| side.literals[net] = Some(LogicBit::of(count)));
            }
        };
        bit_pairs(&own.inputs, &wanted.inputs).for_each(|pair| source(pair.1.map(Some)));

        let mut walks = both.map(|gates| BackwardWalk::new(gates, box_outputs));
        let mut open: VecDeque<_> = bit_pairs(&own.outputs, &wanted.outputs).collect();
        let mut nets = Vec::new();
        while let Some((name, pair)) = open.pop_front() {
            let [mut ours, mut theirs] = [0, 1].map(|side| walks[side].new_parts(pair[side]));
            let alike =
                ours.iter().zip(&theirs).take_while(|(a, b)| a.shape() == b.shape()).count();
            let output = name.rsplit(' ').next().unwrap_or_default();
            for (one, other) in ours.drain(..alike).zip(theirs.drain(..alike)) {
                bit_pairs(&one.outputs, &other.outputs).for_each(|pair| source(pair.1.map(Some)));
                let part = if one.outputs.contains_key("") { "register" } else { "cell" };
                let behind = |(_, nets)| (format!("a {part} behind {output}"), nets);
                open.extend(bit_pairs(&one.inputs, &other.inputs).map(behind));
            }
            // What has no partner may hold anything.
            let lone = |parts: Vec<Boundary>| {
                parts.into_iter().flat_map(|part| part.outputs.into_values()).flatten()
            };
            lone(ours).for_each(|net| source([Some(net), None]));
            lone(theirs).for_each(|net| source([None, Some(net)]));
            nets.push((name, pair));
        }

        let (mut logic, mut pairs) =
            (SubjectGraph::new(vec![LogicSource::Operand; count]), Vec::new());
        for (name, [ours, theirs]) in nets {
            let theirs = sides[1].literal(theirs, &mut logic)?;
            let ours = sides[0].literal(ours, &mut logic)?;
            pairs.extend((ours != theirs).then_some((name, ours, theirs)));
        }
        Ok(Self { logic, pairs, digits: Vec::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::gates::Primitive;

    /// `z = r & !s`, where `r` and `s` are the nets 5 and 6 in some order, and take the inputs that are named.
    fn netlist([r, s]: [NetId; 2], [r_takes, s_takes]: [NetId; 2], s_clock: NetId) -> GateList {
        let mut drivers = [Some(false), Some(true), None].map(Driver::Constant).to_vec();
        drivers.resize(10, Driver::Outside);
        drivers[r] = Driver::Register { clock: 9, next: r_takes };
        drivers[s] = Driver::Register { clock: s_clock, next: s_takes };
        drivers[7] = Driver::Gate(Primitive::Not, vec![s]);
        drivers[8] = Driver::Gate(Primitive::And, vec![r, 7]);
        let inputs = [("x".into(), vec![3, 4]), ("clk".into(), vec![9])].into();
        let outputs = [("z".into(), vec![8])].into();
        GateList { drivers, inputs, outputs, wires: Pins::new(), instances: BTreeMap::new() }
    }

    #[test]
    fn registers_are_paired_whatever_their_numbers_and_held_to_their_inputs_and_clocks() {
        let reference = netlist([5, 6], [3, 4], 9);
        let differences = |file: GateList| {
            let miter = StateMiter::of_printings(&file, &reference, &BTreeSet::new());
            miter.map(|miter| miter.pairs.into_iter().map(|pair| pair.0).collect::<Vec<_>>())
        };
        assert_eq!(differences(netlist([6, 5], [3, 4], 9)), Ok(vec![]));
        let register = "a register behind z[0]".to_owned();
        assert_eq!(differences(netlist([6, 5], [4, 3], 9)), Ok(vec![register.clone(); 2]));
        assert_eq!(differences(netlist([5, 6], [3, 4], 3)), Ok(vec![register]));
        let mut narrow = netlist([5, 6], [3, 3], 9);
        narrow.inputs.insert("x".into(), vec![3]);
        assert_eq!(differences(narrow), Err("their ports differ".into()));
    }
}
