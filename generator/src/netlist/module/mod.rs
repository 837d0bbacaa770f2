//! A whole design, as the evaluator runs it and a printer prints it. Every name, every grouping of
//! gates and every comment is already decided here.

mod expr;
mod rename;
mod size;

pub use expr::{BitPattern, Bitwise, Expr, Notation, Slice};
pub use rename::given_way;
pub use size::{Infix, Size};

use crate::contract::Direction;

/// A module comes after those that it uses, so the last is the top.
#[derive(Clone, Debug, PartialEq)]
pub struct Netlist {
    pub modules: Vec<Module>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    /// The paragraphs of the comment above it.
    pub about: Vec<String>,
    pub name: String,
    /// Each with its default.
    pub parameters: Vec<(String, usize)>,
    pub terminals: Vec<Terminal>,
    pub statements: Vec<Statement>,
    /// Whether it has so many instances that a simulator should compile it just once.
    pub is_repeated: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    pub name: String,
    /// The index of its top bit; `None` for a lone bit, which has no index.
    pub high: Option<Size>,
}

impl Net {
    /// A lone bit, or a vector of several.
    pub fn of(name: impl Into<String>, bits: usize) -> Self {
        Self { name: name.into(), high: (bits > 1).then(|| (bits - 1).into()) }
    }

    pub fn vector(name: impl Into<String>, high: impl Into<Size>) -> Self {
        Self { name: name.into(), high: Some(high.into()) }
    }

    /// A vector of `count` digits of `bits` each.
    pub fn digits(name: impl Into<String>, count: impl Into<Size>, bits: usize) -> Self {
        Self::vector(name, count.into().digits_of(bits) - 1)
    }
}

/// A port of a module.
#[derive(Clone, Debug, PartialEq)]
pub struct Terminal {
    pub direction: Direction,
    pub net: Net,
    pub is_register: bool,
    /// Whether a wider net outside should get copies of its top bit. Inside, it is just bits.
    pub is_signed: bool,
}

impl Terminal {
    pub fn input(net: Net) -> Self {
        Self { direction: Direction::Input, net, is_register: false, is_signed: false }
    }

    pub fn output(net: Net) -> Self {
        Self { direction: Direction::Output, net, is_register: false, is_signed: false }
    }
}

/// A net is declared before it is used. The order means nothing else.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// An empty line.
    Gap,
    Comment(String),
    /// A statement of one line, and a few words after it.
    Remarked(Box<Statement>, String),
    /// Registers, or their clocked block, that no tool may merge with their like.
    Kept(Box<Statement>),
    Size(String, Size),
    Constant(Net, Expr),
    Wire(Net, Option<Expr>),
    /// A net that is loaded by a clock or set by a procedure.
    Register(Net),
    /// The target, and its value.
    Assign(Expr, Expr),
    Clocked(Clocked),
    /// Steps that a simulator takes in order, once for each change of what they read. Each is a
    /// [`Statement::Wire`] with a value, which is local, or a [`Statement::Assign`].
    Procedure {
        label: String,
        steps: Vec<Statement>,
    },
    /// The statements once for each index from 0 to below `count`.
    Repeat {
        label: String,
        index: String,
        count: Size,
        body: Vec<Statement>,
    },
    Instance(Instance),
}

impl Statement {
    #[must_use]
    pub fn remarked(self, remark: impl Into<String>) -> Self {
        Self::Remarked(Box::new(self), remark.into())
    }
}

/// What registers take at each rising edge of the design's one clock.
#[derive(Clone, Debug, PartialEq)]
pub struct Clocked {
    pub clock: String,
    /// Synchronous, and stronger than the enable: its net, and what it gives each register of `loads`.
    pub reset: Option<(String, Vec<Expr>)>,
    pub enable: Option<String>,
    /// Each register, and its next value.
    pub loads: Vec<(String, Expr)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub module: String,
    pub name: String,
    pub parameters: Vec<(String, Size)>,
    /// Each terminal, and what it is joined to.
    pub pins: Vec<(String, Expr)>,
}

#[cfg(test)]
impl Module {
    /// The terminals, and the nets outside any repeat or procedure.
    pub fn net_names(&self) -> impl Iterator<Item = &str> {
        let inner = self.statements.iter().filter_map(|statement| match statement {
            Statement::Constant(net, _) | Statement::Wire(net, _) | Statement::Register(net) => {
                Some(net)
            }
            _ => None,
        });
        self.terminals.iter().map(|terminal| &terminal.net).chain(inner).map(|net| &*net.name)
    }
}
