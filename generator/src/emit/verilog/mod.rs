//! A netlist in Verilog-2005. Nothing is chosen here but syntax and white space.

mod digits;
mod expr;
#[cfg(test)]
mod tests;

pub use digits::{decoding, signed_literal};

use super::header::Header;
use super::text::{COLUMNS, comment, wrap};
use crate::contract::Direction;
use crate::netlist::module::{Clocked, Expr, Instance, Module, Net, Statement, Terminal};
use expr::{index, size, word};

/// A design's one file.
pub fn verilog(header: &Header, timescale: Option<&str>, own: &[Module]) -> String {
    let mut out = String::new();
    header.paragraphs.iter().for_each(|paragraph| comment(&mut out, paragraph));
    out += &header.command("//");
    out.extend(timescale.map(|timescale| format!("`timescale {timescale}\n")));
    out += "/* verilator lint_save */\n";
    if own.len() > 1 {
        out += "/* verilator lint_off DECLFILENAME */\n";
    }
    // Verilator warns of a port that has the name of a word of C++, and renames it itself.
    out.extend(header.has_own_names.then_some("/* verilator lint_off SYMRSVDWORD */\n"));
    // A library's cells leave no way to sink a bit, as a portable design does.
    out.extend(header.is_mapped.then_some("/* verilator lint_off UNUSED */\n"));
    out += "/* verilator lint_off TIMESCALEMOD */\n\n";
    out + &modules(own) + "/* verilator lint_restore */\n"
}

/// The file that describes a library's cells to a simulator.
pub fn models(paragraphs: &[String], timescale: Option<&str>, cells: &[Module]) -> String {
    let mut out = String::new();
    paragraphs.iter().for_each(|paragraph| comment(&mut out, paragraph));
    out.push('\n');
    out.extend(timescale.map(|timescale| format!("`timescale {timescale}\n")));
    out += "/* verilator lint_save */\n";
    for rule in ["DECLFILENAME", "SYMRSVDWORD", "TIMESCALEMOD"] {
        out += &format!("/* verilator lint_off {rule} */\n");
    }
    out + "\n" + &modules(cells) + "/* verilator lint_restore */\n"
}

/// An empty line follows each.
pub fn modules(modules: &[Module]) -> String {
    let mut printer = Printer { out: String::new(), is_generic: false };
    modules.iter().for_each(|module| printer.module(module));
    printer.out
}

struct Printer {
    out: String,
    /// Whether the module has parameters. Its ranges are then formulas, which gain nothing from
    /// standing in a column, and read badly when a line breaks inside them.
    is_generic: bool,
}

/// With its space; nothing for a lone bit.
fn range(net: &Net) -> String {
    net.high.as_ref().map_or(String::new(), |high| format!("[{}:0] ", index(high)))
}

fn declared(keyword: &str, net: &Net) -> String {
    format!("{keyword} {}{}", range(net), net.name)
}

/// One item a line, with commas between.
fn list(indent: &str, items: impl Iterator<Item = String>) -> String {
    items.map(|item| format!("{indent}  {item}")).collect::<Vec<_>>().join(",\n")
}

impl Printer {
    fn module(&mut self, module: &Module) {
        let Module { about, name, parameters, terminals, statements, is_repeated } = module;
        self.is_generic = !parameters.is_empty();
        about.iter().for_each(|paragraph| comment(&mut self.out, paragraph));
        self.out += &format!("module {name} ");
        if self.is_generic {
            let parameter =
                |(name, default): &(String, usize)| format!("parameter integer {name} = {default}");
            self.out += &format!("#(\n{}\n) ", list("", parameters.iter().map(parameter)));
        }
        let shape = |terminal: &Terminal| {
            format!("{}{}", if terminal.is_signed { "signed " } else { "" }, range(&terminal.net))
        };
        let shapes =
            terminals.iter().filter(|_| !self.is_generic).map(|terminal| shape(terminal).len());
        let column = shapes.max().unwrap_or(0);
        let terminal = |terminal: &Terminal| {
            let is_input = terminal.direction == Direction::Input;
            let direction = if is_input { "input" } else { "output" };
            let kind = if terminal.is_register { "reg" } else { "wire" };
            let kept =
                if *is_repeated && is_input { " /* verilator public_flat_rd */" } else { "" };
            format!("{direction:6} {kind:4} {:column$}{}{kept}", shape(terminal), terminal.net.name)
        };
        self.out += &format!("(\n{}\n);\n", list("", terminals.iter().map(terminal)));
        if *is_repeated {
            self.out += "  // With this, and with its inputs kept, Verilator compiles one copy for all instances.\n";
            self.out += "  /* verilator no_inline_module */\n\n";
        }
        statements.iter().for_each(|statement| self.statement("  ", statement));
        self.out += "endmodule\n\n";
    }

    fn line(&mut self, indent: &str, text: &str) {
        self.out += &format!("{indent}{text}\n");
    }

    /// `target` ends in its `=` or `<=`.
    fn assignment(&mut self, indent: &str, target: &str, value: &Expr) {
        let (value, again) = (word(value), format!("{indent}    "));
        if self.is_generic && indent.len() + target.len() + value.len() + 2 > COLUMNS {
            self.line(indent, target);
            self.line(&again, &format!("{value};"));
        } else {
            wrap(&mut self.out, indent, &again, &format!("{target} {value};"));
        }
    }

    fn statement(&mut self, indent: &str, statement: &Statement) {
        match statement {
            Statement::Gap => self.out.push('\n'),
            Statement::Comment(text) => {
                let lead = format!("{indent}// ");
                wrap(&mut self.out, &lead, &lead, text);
            }
            Statement::Remarked(statement, remark) => {
                self.statement(indent, statement);
                self.out.pop();
                self.out += &format!("  // {remark}\n");
            }
            Statement::Kept(statement) => {
                self.line(indent, "(* keep *)");
                self.statement(indent, statement);
            }
            Statement::Size(name, value) => {
                self.line(indent, &format!("localparam integer {name} = {};", size(value)))
            }
            Statement::Constant(net, value) => {
                self.assignment(indent, &(declared("localparam", net) + " ="), value)
            }
            Statement::Wire(net, Some(value)) => {
                self.assignment(indent, &(declared("wire", net) + " ="), value)
            }
            Statement::Wire(net, None) => self.line(indent, &(declared("wire", net) + ";")),
            Statement::Register(net) => self.line(indent, &(declared("reg", net) + ";")),
            Statement::Assign(target, value) => {
                self.assignment(indent, &format!("assign {} =", word(target)), value)
            }
            Statement::Clocked(clocked) => self.clocked(indent, clocked),
            Statement::Procedure { label, steps } => self.procedure(indent, label, steps),
            Statement::Repeat { label, index: j, count, body } => {
                self.line(indent, &format!("genvar {j};"));
                self.line(indent, "generate");
                self.line(
                    indent,
                    &format!(
                        "  for ({j} = 0; {j} < {}; {j} = {j} + 1) begin : {label}",
                        size(count)
                    ),
                );
                body.iter()
                    .for_each(|statement| self.statement(&format!("{indent}    "), statement));
                self.line(indent, "  end");
                self.line(indent, "endgenerate");
            }
            Statement::Instance(instance) => self.instance(indent, instance),
        }
    }

    fn procedure(&mut self, indent: &str, label: &str, steps: &[Statement]) {
        let inner = format!("{indent}  ");
        self.line(indent, &format!("always @* begin : {label}"));
        let locals = steps
            .iter()
            .filter_map(|step| if let Statement::Wire(net, _) = step { Some(net) } else { None });
        let (words, bits): (Vec<_>, Vec<_>) = locals.partition(|net| net.high.is_some());
        if !bits.is_empty() {
            let names: Vec<_> = bits.iter().map(|net| &net.name[..]).collect();
            wrap(
                &mut self.out,
                &inner,
                &format!("{inner}    "),
                &format!("reg {};", names.join(", ")),
            );
        }
        words.iter().for_each(|net| self.line(&inner, &(declared("reg", net) + ";")));
        for step in steps {
            match step {
                Statement::Wire(net, Some(value)) => {
                    self.assignment(&inner, &format!("{} =", net.name), value)
                }
                Statement::Assign(target, value) => {
                    self.assignment(&inner, &format!("{} =", word(target)), value)
                }
                other => self.statement(&inner, other),
            }
        }
        self.line(indent, "end");
    }

    fn clocked(&mut self, indent: &str, Clocked { clock, reset, enable, loads }: &Clocked) {
        let registers = || loads.iter().map(|load| &load.0);
        let next: Vec<_> = loads.iter().map(|load| &load.1).collect();
        let mut branches: Vec<(String, Vec<&Expr>)> = Vec::new();
        branches.extend(
            reset.iter().map(|(net, values)| (format!("if ({net}) "), values.iter().collect())),
        );
        let otherwise = if reset.is_some() { "else " } else { "" };
        let condition = enable.as_ref().map_or(String::new(), |net| format!("if ({net}) "));
        branches.push((format!("{otherwise}{condition}"), next));

        self.line(indent, &format!("always @(posedge {clock}) begin"));
        let (inner, deeper) = (format!("{indent}  "), format!("{indent}    "));
        let has_blocks =
            (reset.is_some() || enable.is_some()) && !(self.is_generic && loads.len() == 1);
        for (number, (head, values)) in branches.iter().enumerate() {
            if has_blocks {
                self.line(&inner, &format!("{}{head}begin", if number > 0 { "end " } else { "" }));
            }
            let (indent, head) = if has_blocks { (&deeper, "") } else { (&inner, &head[..]) };
            for (register, value) in registers().zip(values) {
                self.assignment(indent, &format!("{head}{register} <="), value);
            }
        }
        if has_blocks {
            self.line(&inner, "end");
        }
        self.line(indent, "end");
    }

    fn instance(&mut self, indent: &str, Instance { module, name, parameters, pins }: &Instance) {
        let settings = list(
            indent,
            parameters.iter().map(|(name, value)| format!(".{name}({})", size(value))),
        );
        let settings =
            if parameters.is_empty() { settings } else { format!("#(\n{settings}\n{indent}) ") };
        let pins: Vec<_> =
            pins.iter().map(|(name, value)| format!(".{name}({})", word(value))).collect();
        let short = format!("{module} {name} ({});", pins.join(", "));
        if !self.is_generic && indent.len() + short.len() <= COLUMNS {
            return self.line(indent, &short);
        }
        let pins = list(indent, pins.into_iter());
        self.line(indent, &format!("{module} {settings}{name} (\n{pins}\n{indent});"));
    }
}
