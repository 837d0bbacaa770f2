//! What the parts of a bench share: its vectors, and one checker for each equation.

use crate::contract::{Control, Direction, Equation, Interface, Port};
use crate::emit::verilog::signed_literal;
use crate::numeration::Code;

/// A vector of the bench. The ports of an array share one.
#[derive(Clone, Copy)]
pub struct Vector<'a> {
    pub name: &'a str,
    pub port: &'a Port,
    pub copies: usize,
}

pub struct Bench<'a> {
    pub interface: &'a Interface,
    pub signals: Vec<Vector<'a>>,
    /// The bits in which digits and carries are computed.
    pub arithmetic: usize,
}

/// The part of a bench that holds results to one equation.
pub struct Checker<'a> {
    pub bench: &'a Bench<'a>,
    pub equation: &'a Equation,
    /// What ends its names: nothing, unless there are other checkers.
    pub own: String,
}

impl<'a> Bench<'a> {
    pub fn new(interface: &'a Interface) -> Self {
        let single = |port: &'a Port| Vector { name: &port.name, port, copies: 1 };
        let mut signals: Vec<_> = interface.inputs().iter().map(single).collect();
        if interface.sums_an_array() {
            signals = vec![Vector { name: "x", port: signals[0].port, copies: signals.len() }];
        }
        signals.extend(interface.outputs().iter().map(single));
        let length = |value: i128| (i128::BITS - value.abs().leading_zeros()) as usize;
        let alphabets = interface.ports.iter().filter_map(Port::code).map(Code::alphabet);
        let sizes = alphabets.flat_map(|alphabet| [alphabet.low(), alphabet.high()]);
        let largest = sizes.chain(interface.base.polynomial.iter().copied()).map(length).max();
        let arithmetic = (2 * largest.unwrap_or(0) + 40).next_multiple_of(64);
        Self { interface, signals, arithmetic }
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Vector<'a>> {
        self.signals.iter().filter(|signal| signal.port.direction == Direction::Input)
    }

    /// A signed literal of the arithmetic's width.
    pub fn number(&self, value: i128) -> String {
        signed_literal(self.arithmetic, value)
    }

    /// One clock cycle's end, which also lets time pass for a block that has no clock.
    pub fn edge(&self) -> &'static str {
        if self.interface.has(Control::Clock) { "#1 clk = 1; #1 clk = 0;" } else { "#1;" }
    }

    /// The vector that holds a port; `None` for the later ports of an array.
    pub fn vector(&self, port: usize) -> Option<Vector<'a>> {
        self.signals
            .iter()
            .copied()
            .find(|vector| vector.port.name == self.interface.ports[port].name)
    }

    /// What ends the names that serve one result.
    pub fn own(&self, result: &str) -> String {
        if self.interface.equations.len() != 1 { format!("_{result}") } else { String::new() }
    }

    pub fn checkers(&self) -> impl Iterator<Item = Checker<'_>> {
        self.interface.equations.iter().map(|equation| {
            let own = self.own(&self.interface.ports[equation.result.ports()[0]].name);
            Checker { bench: self, equation, own }
        })
    }

    /// One text for each checker, joined.
    pub fn each(&self, text: impl Fn(&Checker) -> String) -> String {
        self.checkers().map(|checker| text(&checker)).collect()
    }

    /// Draws `sub`, if there is one.
    pub fn draw_sub(&self) -> &'static str {
        if self.interface.has(Control::Subtract) { "      roll; sub = random[8];\n" } else { "" }
    }
}
