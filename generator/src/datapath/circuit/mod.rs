//! A datapath while it can still be rewired: single gates, and summations of counters and an adder.

mod gates;
mod prefix;
mod summation;

pub use gates::{BooleanOps, GateShape, LogicGate};
pub use prefix::{PrefixNetwork, PrefixNode};
pub use summation::{
    CarryAdder, Counter, CounterKind, HeapColumn, ProductPair, Summation, SummationEnd,
};

use rustc_hash::FxHashMap;

use super::model::INPUT_ARRIVAL;
use crate::clock::LutFabric;
use crate::ledger::{DataBit, DigitChain, LedgerEntry};

/// Each reads only what earlier ones give.
#[derive(Clone)]
pub enum DatapathStep {
    Gate(LogicGate),
    Sum(Box<Summation>),
}

/// Gates that go under one name. None of them reads another.
#[derive(Clone)]
pub struct Bundle {
    pub name: String,
    pub paragraph: usize,
}

/// Bundles that stand together in the Verilog.
#[derive(Clone)]
pub struct Paragraph {
    pub caption: String,
    /// `Some` where its bundles are all lone gates, whose procedure would have this name.
    pub shared_name: Option<String>,
}

/// One heap, which takes several summations if it has empty columns.
#[derive(Clone)]
pub struct HeapLabel {
    /// What its wires' names begin with.
    pub name: String,
    /// What it adds up to.
    pub meaning: String,
    /// The places that hold just one bit, and need no summation.
    pub lone_places: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Datapath {
    /// The signals from 1 on.
    pub input_bits: usize,
    pub steps: Vec<DatapathStep>,
    /// For each signal: when it would change with no load, and its load.
    pub arrivals: Vec<f64>,
    pub loads: Vec<u32>,
    pub outputs: Vec<Vec<DataBit>>,
    /// Which bits spell which value.
    pub claims: Vec<LedgerEntry>,
    pub chains: Vec<DigitChain>,
    pub bundles: Vec<Bundle>,
    pub paragraphs: Vec<Paragraph>,
    pub heaps: Vec<HeapLabel>,
    /// The strategy, in words.
    pub choices: Vec<String>,
    /// Whether each adder is written as `+`, for an FPGA's carry chain, and not as its prefix network.
    pub has_carry_chains: bool,
    /// `None` for standard cells.
    pub fabric: Option<&'static LutFabric>,
    /// A chain of more columns is cut into segments of so many, whose carries are looked ahead.
    pub lookahead: Option<usize>,
    /// Whether an automaton runs over digits.
    pub has_scans: bool,
    known_gates: FxHashMap<(GateShape, [DataBit; 6]), DataBit>,
}

impl Datapath {
    pub fn new(input_bits: usize) -> Self {
        Self {
            input_bits,
            arrivals: vec![INPUT_ARRIVAL; 1 + input_bits],
            loads: vec![0; 1 + input_bits],
            ..Self::default()
        }
    }

    pub fn signals(&self) -> usize {
        self.loads.len()
    }

    pub fn fresh_signal(&mut self) -> DataBit {
        self.arrivals.push(0.0);
        self.loads.push(0);
        DataBit::of(self.signals() - 1)
    }

    /// The bundles that follow stand under this caption.
    pub fn begin_paragraph(&mut self, caption: String, shared_name: Option<String>) {
        self.paragraphs.push(Paragraph { caption, shared_name });
    }

    /// The gates that follow go under this name.
    pub fn named(&mut self, name: String) -> &mut Self {
        self.bundles.push(Bundle { name, paragraph: self.paragraphs.len() - 1 });
        self
    }

    pub fn summations(&self) -> impl Iterator<Item = &Summation> {
        self.steps
            .iter()
            .filter_map(|step| if let DatapathStep::Sum(sum) = step { Some(&**sum) } else { None })
    }

    /// Where all of a design is a few counters deep, none has time to spare, though the model sees some wherever a
    /// bit has many readers. The smallest carry gate is then not worth its delay.
    pub fn quicken_last_counters(&mut self) {
        const SHALLOW: usize = 3;
        let is_shallow = |sum: &Summation| {
            (matches!(sum.end, SummationEnd::Rows) || sum.columns.len() <= SHALLOW)
                && sum.columns.iter().all(|column| column.counters.len() <= SHALLOW)
        };
        if !self.summations().all(is_shallow) {
            return;
        }
        for step in &mut self.steps {
            let DatapathStep::Sum(sum) = step else { continue };
            let counters = sum.columns.iter_mut().flat_map(|column| &mut column.counters);
            for counter in counters.filter(|counter| counter.kind == CounterKind::Mux) {
                counter.kind = CounterKind::AndOr;
            }
        }
    }

    /// What was chosen and built, in words.
    pub fn summary(&self) -> Vec<String> {
        let counters =
            self.summations().flat_map(|sum| &sum.columns).flat_map(|column| &column.counters);
        let adders =
            self.summations().filter(|sum| matches!(sum.end, SummationEnd::Adder(_))).count();
        let told = in_words(counters, adders);
        let told =
            if self.has_carry_chains { told.replace("prefix adder", "carry chain") } else { told };
        self.choices.iter().cloned().chain(Some(told).filter(|told| !told.is_empty())).collect()
    }
}

/// How many there are of each kind.
pub fn in_words<'a>(counters: impl Iterator<Item = &'a Counter>, adders: usize) -> String {
    let (full, half): (Vec<&Counter>, Vec<_>) =
        counters.partition(|counter| counter.kind.is_full());
    let counts = [(full.len(), "full adder"), (half.len(), "half adder"), (adders, "prefix adder")];
    let told = |(count, what): (usize, &str)| {
        format!("{count} {what}{}", if count == 1 { "" } else { "s" })
    };
    counts.into_iter().filter(|count| count.0 > 0).map(told).collect::<Vec<_>>().join(", ")
}
