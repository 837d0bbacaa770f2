//! Which net holds each signal at this point of the module, and which names are taken.

use rustc_hash::FxHashMap;

use crate::keywords::is_reserved;
use crate::ledger::DataBit;
use crate::netlist::module::{Expr, Net};

/// The longest constant, and the most copies of a bit, that are written in one piece.
const MAX_RUN: usize = 64;

pub struct NetTable {
    /// Each net's name and width.
    nets: Vec<(String, usize)>,
    /// For each signal, its net and its bit there.
    homes: Vec<(usize, usize)>,
    /// For each name, the last number that was put after it.
    taken: FxHashMap<String, usize>,
    /// Each signal's first wire.
    pub wires: Vec<Option<String>>,
}

impl NetTable {
    pub fn new<'a>(signals: usize, taken: impl Iterator<Item = &'a str>) -> Self {
        let taken = taken.map(|name| (name.to_owned(), 1)).collect();
        Self {
            nets: Vec::new(),
            homes: vec![(usize::MAX, 0); signals],
            taken,
            wires: vec![None; signals],
        }
    }

    /// The name, or if a port or another net has it, the name with a number.
    pub fn free_name(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&name)
            || name.ends_with(|last: char| !last.is_ascii_digit()) && is_reserved(&name)
        {
            let count = self.taken.entry(wanted.into()).or_insert(1);
            *count += 1;
            name = format!("{wanted}_n{count}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    /// From now on these signals are read from a new net.
    pub fn hold(&mut self, name: String, signals: &[usize]) -> Net {
        signals
            .iter()
            .enumerate()
            .for_each(|(bit, &signal)| self.homes[signal] = (self.nets.len(), bit));
        self.nets.push((name.clone(), signals.len()));
        Net::of(name, signals.len())
    }

    /// Notes a signal's present net as its wire, as Yosys will call it.
    pub fn record(&mut self, signal: usize, scope: Option<&str>) {
        let (net, bit) = self.homes[signal];
        let (name, bits) = &self.nets[net];
        let name = scope.map_or(name.clone(), |scope| format!("{scope}.{name}"));
        self.wires[signal] = Some(if *bits > 1 { format!("{name}[{bit}]") } else { name });
    }

    /// Some bits, lowest first, in as few slices as they allow.
    pub fn word(&self, bits: &[DataBit]) -> Expr {
        let (mut parts, mut rest) = (Vec::new(), bits);
        while let [first, ..] = *rest {
            let run = |belongs: &dyn Fn(usize, DataBit) -> bool| {
                (0..).zip(rest).take_while(|&(index, &bit)| belongs(index, bit)).count()
            };
            let (net, low) = self.homes[first.signal()];
            let slice = run(&|index, bit| {
                !bit.is_constant()
                    && self.homes[bit.signal()] == (net, low + index)
                    && bit.is_inverted() == first.is_inverted()
            });
            let (length, part) = if first.is_constant() {
                let length = run(&|index, bit| index < MAX_RUN && bit.is_constant());
                (
                    length,
                    Expr::code(
                        length,
                        rest[..length]
                            .iter()
                            .rfold(0, |code, bit| code << 1 | u128::from(bit.is_inverted())),
                    ),
                )
            } else {
                let (name, width) = &self.nets[net];
                let part = match slice {
                    _ if slice == *width => name[..].into(),
                    1 => Expr::bit(name, low),
                    _ => Expr::between(name, low + slice - 1, low),
                };
                let copies = if slice == 1 { run(&|_, bit| bit == first) } else { 1 };
                (slice * copies, part.invert_if(first.is_inverted()).copies(copies))
            };
            parts.push(part);
            rest = &rest[length..];
        }
        Expr::joined(parts.into_iter().rev())
    }
}
