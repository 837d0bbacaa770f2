//! Graphs from text, and their functions by the evaluator.

use super::graph::{Graph, Operation};
use super::module::{Module, Netlist};
use super::{Evaluator, Frame, Library, Links, idle};
use crate::contract::Control;

pub fn graph(text: &str) -> Graph {
    text.parse().unwrap()
}

pub fn empty() -> Graph {
    Graph::new(&Library::OSU018)
}

/// A graph of one input port as the module `m`, whose input is `x` and whose output is its last wire.
pub fn module(graph: &Graph, clocking: &[Control]) -> Module {
    let bit = |(_, operation): (_, &Operation)| {
        if let Operation::Input { bit, .. } = operation { bit + 1 } else { 0 }
    };
    let inputs = [("x".to_owned(), graph.nodes().map(bit).max().unwrap())];
    let links = &Links::of(graph, &idle(graph, &[0]));
    Frame {
        name: "m",
        clocking: clocking.to_vec(),
        inputs: &inputs,
        links,
        captions: &[],
        names: &Default::default(),
    }
    .module(graph)
}

pub fn evaluator(graph: &Graph, clocking: &[Control]) -> Evaluator {
    Evaluator::new(&Netlist { modules: vec![module(graph, clocking)] }, &[]).unwrap()
}

/// `z` for this `x`.
pub fn apply(evaluator: &mut Evaluator, x: u64) -> u64 {
    evaluator.set("x", (0..64).map(|bit| x >> bit & 1 == 1));
    evaluator.get("z").iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit))
}

/// Checks the wire `z` for each value of so many input bits.
#[track_caller]
pub fn assert_computes(graph: &Graph, bits: u32, wanted: impl Fn(u64) -> u64) {
    let mut evaluator = evaluator(graph, &[]);
    for x in 0..1 << bits {
        assert_eq!(apply(&mut evaluator, x), wanted(x), "for {x:#b} in\n{graph}");
    }
}
