//! Spells every summation in gates, and keeps the ledger of what it stands for.

mod chains;
mod loops;

use rustc_hash::FxHashMap;

pub use loops::LoopBit;

use super::circuit::{
    BooleanOps, Bundle, CarryAdder, Counter, CounterKind, Datapath, DatapathStep, GateShape,
    HeapLabel, LogicGate, Paragraph, Summation, SummationEnd, in_words,
};
use super::diagram::{self, DotDiagram};
use crate::formula::CoreFormula;
use crate::ledger::{AdderColumn, DataBit, DigitChain, LedgerEntry};

/// `a | b & c`.
const AND_OR: GateShape = GateShape::Products([1, 2, 0]);

/// The gates that some output depends on, each after those that it reads.
pub struct Logic {
    pub gates: Vec<LogicGate>,
    pub outputs: Vec<Vec<DataBit>>,
    pub bundles: Vec<Bundle>,
    pub paragraphs: Vec<Paragraph>,
    /// The signals from 1 on.
    pub input_bits: usize,
    pub signals: usize,
    pub loops: Vec<LoopBit>,
    /// The signals that change only when a packet's totals are shown.
    pub shown: Vec<usize>,
    /// The controls that a handshake's own logic gives.
    pub late_inputs: Vec<usize>,
}

impl Logic {
    /// The outputs' bits in another kind of logic, which has the constant 0 and the inputs as `given`.
    pub fn outputs_by<T: Copy>(
        &self,
        gates: &mut impl BooleanOps<T>,
        mut given: Vec<T>,
        not: fn(T) -> T,
    ) -> Vec<T> {
        given.resize(self.signals, given[0]);
        let as_in = |bit: &DataBit, value: T| if bit.is_inverted() { not(value) } else { value };
        for gate in &self.gates {
            let pins: Vec<_> =
                gate.pins().iter().map(|pin| as_in(pin, given[pin.signal()])).collect();
            given[gate.output.signal()] = as_in(&gate.output, gate.shape.apply(&pins, gates));
        }
        self.outputs.iter().flatten().map(|bit| as_in(bit, given[bit.signal()])).collect()
    }
}

pub struct Lowered {
    pub logic: Logic,
    pub entries: Vec<LedgerEntry>,
    pub chains: Vec<DigitChain>,
    pub diagrams: Vec<DotDiagram>,
    /// What was built, in words.
    pub chosen: Vec<String>,
}

struct GateWriter {
    path: Datapath,
    entries: Vec<LedgerEntry>,
    /// The gate that inverts a signal for a chain.
    inverters: FxHashMap<usize, DataBit>,
}

pub fn lower(path: Datapath, core: Option<&CoreFormula>) -> Lowered {
    let (diagrams, chosen) = (diagram::of(&path), path.summary());
    Lowered { diagrams, chosen, ..spelt(path, core) }
}

/// Without any links.
pub fn gates_of(path: &Datapath) -> Logic {
    spelt(path.clone(), None).logic
}

fn spelt(mut path: Datapath, core: Option<&CoreFormula>) -> Lowered {
    let steps = std::mem::take(&mut path.steps);
    let mut writer = GateWriter { path, entries: Vec::new(), inverters: FxHashMap::default() };
    for step in steps {
        match step {
            DatapathStep::Gate(gate) => {
                writer.entries.push(LedgerEntry::Gate {
                    output: gate.output,
                    table: gate.table(),
                    inputs: gate.pins().to_vec(),
                });
                writer.path.steps.push(step);
            }
            DatapathStep::Sum(sum) => writer.summation(&sum),
        }
    }
    let GateWriter { mut path, mut entries, .. } = writer;
    let loops::Closed { mut loops, shown, late_inputs } =
        core.map(|core| loops::close(&mut path, core)).unwrap_or_default();
    let (gates, live) = live_gates(&path, &loops);
    loops.retain(|bit| live[bit.before]);
    entries.extend(path.claims);
    let Datapath { outputs, chains, bundles, paragraphs, input_bits, .. } = path;
    let signals = live.len();
    Lowered {
        entries: needed(entries, &chains, &live),
        chains,
        logic: Logic {
            gates,
            outputs,
            bundles,
            paragraphs,
            input_bits,
            signals,
            loops,
            shown,
            late_inputs,
        },
        diagrams: Vec::new(),
        chosen: Vec::new(),
    }
}

/// The gates that some output depends on, now or in a later cycle; and for each signal whether one does.
fn live_gates(path: &Datapath, loops: &[LoopBit]) -> (Vec<LogicGate>, Vec<bool>) {
    let mut live = vec![false; path.signals()];
    path.outputs.iter().flatten().for_each(|bit| live[bit.signal()] = true);
    loop {
        let mut gates: Vec<LogicGate> = Vec::new();
        for step in path.steps.iter().rev() {
            // A `+` has a sum bit wherever it has a carry.
            if let DatapathStep::Gate(gate) = step
                && (live[gate.output.signal()]
                    || gate.shape == GateShape::ChainSum
                        && gates.last().is_some_and(|last| last.bundle == gate.bundle))
            {
                gate.pins().iter().for_each(|pin| live[pin.signal()] = true);
                gates.push(*gate);
            }
        }
        let missed: Vec<_> =
            loops.iter().filter(|bit| live[bit.before] && !live[bit.kept]).collect();
        if missed.is_empty() {
            gates.reverse();
            return (gates, live);
        }
        missed.into_iter().for_each(|bit| live[bit.kept] = true);
    }
}

/// Leaves out the gates that no other entry reads. A counter or an adder stays even if it has no wires,
/// since the algebra needs it.
fn needed(entries: Vec<LedgerEntry>, chains: &[DigitChain], live: &[bool]) -> Vec<LedgerEntry> {
    let (mut is_read, mut kept) = (vec![false; live.len()], Vec::new());
    chains.iter().flat_map(DigitChain::bits).for_each(|bit| is_read[bit.signal()] = true);
    for mut entry in entries.into_iter().rev() {
        let reads = match &mut entry {
            LedgerEntry::Gate { output, .. } if !is_read[output.signal()] => continue,
            LedgerEntry::Gate { inputs, .. }
            | LedgerEntry::Counter { inputs, .. }
            | LedgerEntry::Word { bits: inputs, .. } => inputs.clone(),
            LedgerEntry::Rows { dots, .. } => dots.iter().map(|dot| dot.1).collect(),
            LedgerEntry::Adder { columns, .. } | LedgerEntry::Match { columns, .. } => {
                columns
                    .iter_mut()
                    .for_each(|column| column.first_gates.retain(|gate| live[gate.signal()]));
                columns
                    .iter()
                    .flat_map(|column| column.operands.iter().chain(&column.first_gates))
                    .copied()
                    .collect()
            }
        };
        reads.into_iter().for_each(|bit| is_read[bit.signal()] = true);
        kept.push(entry);
    }
    kept.reverse();
    kept
}

impl GateWriter {
    fn summation(&mut self, sum: &Summation) {
        let label = self.path.heaps[sum.heap].clone();
        let mut opening = format!(
            "Counters for {}.\nA full adder makes a half sum of two bits, then a sum for its own column and a carry for the next.\n",
            label.meaning
        );
        for (place, column) in
            (sum.first_place..).zip(&sum.columns).filter(|(_, column)| !column.counters.is_empty())
        {
            let caption = format!(
                "{}Column {place}: {}",
                std::mem::take(&mut opening),
                in_words(column.counters.iter(), 0)
            );
            self.path.begin_paragraph(caption, Some(format!("{}_column{place}", label.name)));
            for (index, counter) in column.counters.iter().enumerate() {
                self.counter(counter, &|what| format!("{}_{what}{place}_{index}", label.name));
            }
        }
        match sum.end {
            SummationEnd::Rows => {}
            SummationEnd::Adder(ref adder) if self.takes_chain(sum) => {
                self.carry_chain(sum, &adder.sums, &label)
            }
            SummationEnd::Adder(ref adder) => self.adder(sum, adder, &label),
            SummationEnd::Match { value, flag } => {
                let columns = self.matched(sum, flag, &label);
                self.entries.push(LedgerEntry::Match { value, flag, columns });
            }
        }
    }

    fn counter(&mut self, counter: &Counter, name: &dyn Fn(&str) -> String) {
        let Counter { pins: [a, b, c], sum, carry, .. } = *counter;
        let mut gate = |what: &str, output: Option<DataBit>, shape, pins: &[DataBit]| {
            let output = output.unwrap_or_else(|| self.path.fresh_signal());
            self.path.named(name(what)).drive(output, shape, pins)
        };
        let (half, last, carried): (_, _, (_, _, &[_])) = match (counter.kind, counter.pair) {
            // A full adder of inverted bits gives inverted outputs.
            (_, Some(pair)) => {
                let inverted = pair.members[0].is_inverted();
                (a, c, (carry.invert_if(inverted), AND_OR, &[pair.both, a, c.invert_if(inverted)]))
            }
            (CounterKind::Half, _) => (a, b, (carry, GateShape::AND, &[a, b])),
            (CounterKind::HalfPlusOne, _) => (a, !b, (carry, GateShape::OR, &[a, b])),
            (CounterKind::Majority, _) => {
                let (both, either) = (
                    gate("both", None, GateShape::AND, &[a, b]),
                    gate("either", None, GateShape::OR, &[a, b]),
                );
                (
                    gate("half", None, GateShape::AND, &[either, !both]),
                    c,
                    (carry, AND_OR, &[both, either, c]),
                )
            }
            (kind, None) => match gate("half", None, GateShape::Xor, &[a, b]) {
                half if kind == CounterKind::Mux => {
                    (half, c, (carry, GateShape::Mux, &[half, c, a]))
                }
                half => (half, c, (carry, GateShape::Products([2, 2, 0]), &[a, b, half, c])),
            },
        };
        gate("sum", Some(sum), GateShape::Xor, &[half, last]);
        gate("carry", Some(carried.0), carried.1, carried.2);
        self.entries.push(LedgerEntry::Counter { sum, carry, inputs: counter.addends() });
    }

    /// A gate of a column's first two bits. The ledger has it by the function that it `stands_for`.
    fn first_gate(
        &mut self,
        column: &mut AdderColumn,
        name: String,
        (shape, pins): (GateShape, &[DataBit]),
        stands_for: u64,
    ) -> DataBit {
        let output = self.path.named(name).own_gate(shape, pins);
        self.entries.push(LedgerEntry::Gate {
            output,
            table: stands_for,
            inputs: column.operands[..2].to_vec(),
        });
        column.first_gates.push(output);
        output
    }

    /// A column's generate, propagate and half sum.
    fn first_gates(
        &mut self,
        column: &mut AdderColumn,
        uses_or: bool,
        name: &dyn Fn(&str) -> String,
    ) -> [DataBit; 3] {
        const AND: u64 = 0b1000;
        const OR: u64 = 0b1110;
        const XOR: u64 = 0b0110;
        let (a, b) = match column.operands[..] {
            [] => return [DataBit::ZERO; 3],
            [only] => return [DataBit::ZERO, only, only],
            [only, DataBit::ONE] => return [only, DataBit::ONE, !only],
            [a, b, ..] => (a, b),
        };
        let generate = self.first_gate(column, name("g"), (GateShape::AND, &[a, b]), AND);
        if !uses_or {
            let half = self.first_gate(column, name("h"), (GateShape::Xor, &[a, b]), XOR);
            return [generate, half, half];
        }
        let propagate = self.first_gate(column, name("p"), (GateShape::OR, &[a, b]), OR);
        [
            generate,
            propagate,
            self.first_gate(column, name("h"), (GateShape::AND, &[propagate, !generate]), XOR),
        ]
    }

    fn columns(sum: &Summation) -> Vec<AdderColumn> {
        sum.columns
            .iter()
            .map(|column| AdderColumn { operands: column.rest.clone(), first_gates: Vec::new() })
            .collect()
    }

    fn adder(
        &mut self,
        sum: &Summation,
        CarryAdder { network, sums }: &CarryAdder,
        label: &HeapLabel,
    ) {
        let (mut columns, first, stem) = (Self::columns(sum), sum.first_place, &label.name);
        let caption = format!(
            "The last adder for {}.\nEach column generates a carry (g), propagates one (p, or else h), and has a half sum (h).",
            label.meaning
        );
        self.path.begin_paragraph(caption, Some(format!("{stem}_columns")));
        let (mut spans, mut halves) = (Vec::new(), Vec::new());
        for (place, column) in columns.iter_mut().enumerate() {
            // In the lowest column nothing propagates but a carry in.
            let uses_or = network.uses_or.get(place) == Some(&true)
                && (place > 0 || column.operands.len() > 2);
            let [generate, propagate, half] = self
                .first_gates(column, uses_or, &|what| format!("{stem}_{what}{}", first + place));
            spans.push([generate, propagate]);
            halves.push(half);
        }
        let carry_in = columns[0].operands.get(2).copied().unwrap_or(DataBit::ZERO);
        self.path.forget_gates();
        spans[0][0] = self
            .path
            .named(format!("{stem}_g{first}_in"))
            .any_of(&[&[spans[0][0]], &[spans[0][1], carry_in]]);

        let mut levels = vec![0; network.nodes.len()];
        network.in_order().for_each(|node| {
            levels[node] =
                1 + levels[network.nodes[node].upper].max(levels[network.nodes[node].lower])
        });
        let mut order: Vec<_> = network.in_order().collect();
        order.sort_by_key(|&node| levels[node]);
        self.path.begin_paragraph("The prefix network, level by level. Columns i down to j generate gi_j and propagate pi_j.".into(), Some(format!("{stem}_prefix")));
        self.path.join_spans(network, order, &mut spans, (stem, first));

        self.path.begin_paragraph(
            "A sum bit is its column's half sum, and the carry from all below.".into(),
            None,
        );
        self.path.named(format!("{stem}_bits"));
        for (place, (&output, half)) in sums.iter().zip(halves).enumerate() {
            // A carry is missing only where nothing reads the sum.
            let Some(carry) = place
                .checked_sub(1)
                .map_or(Some(carry_in), |below| network.find(below, 0).map(|node| spans[node][0]))
            else {
                continue;
            };
            match (half.min(carry), half.max(carry)) {
                (constant, other) if constant.is_constant() => self.path.drive(
                    output,
                    GateShape::COPY,
                    &[other.invert_if(constant.is_inverted())],
                ),
                _ => self.path.drive(output, GateShape::Xor, &[half, carry]),
            };
        }
        self.entries.push(LedgerEntry::Adder { sums: sums.clone(), columns });
    }

    fn matched(&mut self, sum: &Summation, flag: DataBit, label: &HeapLabel) -> Vec<AdderColumn> {
        let (mut columns, stem) = (Self::columns(sum), &label.name);
        if flag.is_constant() {
            return columns;
        }
        let caption = format!(
            "{}. Two rows hold one less than that value, so it is 0 just where they differ in every column.",
            label.meaning
        );
        self.path.begin_paragraph(caption, Some(format!("{stem}_columns")));
        let half = |(place, column): (usize, &mut AdderColumn)| {
            self.first_gates(column, false, &|what| format!("{stem}_{what}{place}"))[2]
        };
        let mut halves: std::collections::VecDeque<_> =
            columns.iter_mut().enumerate().map(half).filter(|&half| half != DataBit::ONE).collect();
        for count in 0..halves.len().saturating_sub(1) {
            let pins: Vec<_> = halves.drain(..2).collect();
            halves.push_back(
                self.path.named(format!("{stem}_all{count}")).own_gate(GateShape::AND, &pins),
            );
        }
        self.path.named(format!("{stem}_zero")).drive(
            flag,
            GateShape::COPY,
            &[halves.pop_front().unwrap_or(DataBit::ONE)],
        );
        columns
    }
}
