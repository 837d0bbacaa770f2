//! A netlist in VHDL-93 that is also VHDL-2008. Nothing is chosen here but syntax, white space and the
//! names that VHDL would not take.

mod bench;
mod entity;
mod expr;
mod names;
mod operators;
mod region;
mod size;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

pub use bench::{Transcript, TranscriptLine, bench, instance};

use super::header::Header;
use super::text::comment_after;
use crate::error::Result;
use crate::netlist::module::Module;
use entity::{DesignUnit, EntityPrinter};
use names::{NameOwner, Spellings, verbatim};
use operators::Subprogram;

const CONTEXT: &str = "library ieee;\nuse ieee.std_logic_1164.all;\n";

/// VHDL-93 takes no UTF-8, even in a comment.
fn comments(paragraphs: &[String]) -> String {
    let mut out = String::new();
    for paragraph in paragraphs {
        let plain =
            paragraph.replace(|letter: char| letter != ' ' && !letter.is_ascii_graphic(), "?");
        comment_after("--", &mut out, &plain);
    }
    out
}

/// A design's modules, and the library's cells that they use.
pub struct VhdlDesign<'a> {
    cells: &'a [Module],
    own: &'a [Module],
    top: &'a Module,
    units: FxHashMap<&'a str, DesignUnit<'a>>,
}

impl<'a> VhdlDesign<'a> {
    /// Fails if VHDL will not take one of the user's names. The last of `own` is the top.
    pub fn new(cells: &'a [Module], own: &'a [Module]) -> Result<Self> {
        let top = own.last().expect("a design has a module");
        names::check(top)?;
        let unit = |module: &'a Module, owner| {
            let reference = match owner {
                NameOwner::Library => format!("work.{}_cells.{}", top.name, verbatim(&module.name)),
                _ => format!("entity work.{}", module.name),
            };
            let names = Spellings::of(module, owner);
            (&*module.name, DesignUnit { module, owner, names, reference })
        };
        let owner = |own: &Module| {
            if own.name == top.name { NameOwner::User } else { NameOwner::Ourselves }
        };
        let library = cells.iter().map(|cell| unit(cell, NameOwner::Library));
        let units = library.chain(own.iter().map(|own| unit(own, owner(own)))).collect();
        Ok(Self { cells, own, top, units })
    }

    /// After the package of the operators that they call, if they call any.
    fn entities(&self, modules: &[Module], package: &str) -> String {
        let (mut text, mut called) = (String::new(), BTreeSet::<Subprogram>::new());
        for module in modules {
            let unit = &self.units[&*module.name];
            let mut printer = EntityPrinter::new(unit, &self.units, package);
            let (entity, architecture) =
                (printer.declaration("", "entity"), printer.architecture());
            text += &(comments(&module.about) + CONTEXT);
            if !printer.words.called.is_empty() {
                text += &format!("use work.{package}.all;\n");
            }
            if unit.owner == NameOwner::User && !self.cells.is_empty() {
                text +=
                    "use work.all;  -- VHDL-93 binds a component only to an entity that it sees\n";
            }
            text += &format!("\n{entity}\n{architecture}\n");
            called.extend(printer.words.called);
        }
        if called.is_empty() { text } else { operators::package(package, &called) + &text }
    }

    fn components(&self, about: &str, ending: &str, first: &str, modules: &[Module]) -> String {
        let component = |module: &Module| {
            let unit = &self.units[&*module.name];
            EntityPrinter::new(unit, &self.units, "").declaration("  ", "component")
        };
        let (name, all) = (&self.top.name, modules.iter().map(component).collect::<Vec<_>>());
        format!(
            "-- {about}\n{CONTEXT}\npackage {name}_{ending} is\n{first}{}end package {name}_{ending};\n",
            all.join("\n")
        )
    }

    /// The design's one file.
    pub fn design(&self, header: &Header, latency: u32) -> String {
        let (name, mut out) = (&self.top.name, comments(&header.paragraphs));
        out += &header.command("--");
        if !self.cells.is_empty() {
            out += &(self.components("The library's cells.", "cells", "", self.cells) + "\n");
        }
        out += &self.entities(self.own, &format!("{name}_operators"));
        let (about, latency) = (
            "For a design that instantiates components.",
            format!("  constant {name}_latency : natural := {latency};\n\n"),
        );
        out + &self.components(about, "component", &latency, std::slice::from_ref(self.top))
    }

    /// The file that describes a library's cells to a simulator.
    pub fn models(&self, paragraphs: &[String]) -> String {
        let cells = self.entities(self.cells, &format!("{}_model_operators", self.top.name));
        format!("{}\n{}\n", comments(paragraphs), cells.trim_end())
    }
}
