//! What every rival has around its arithmetic: its ports, rows of registers, and a stream's handshake.

use carryfree_generator::Direction;
use carryfree_generator::internal::{
    Control, Formula, FormulaPort, Interface, Protocol, WordType, handshake,
};
use carryfree_tools::Source;

use crate::block::Block;

/// What stands between `wire` and a name.
pub fn declared(word: WordType) -> String {
    let range = if word.bits > 1 { format!("[{}:0] ", word.bits - 1) } else { String::new() };
    format!("{}{range}", if word.signed { "signed " } else { "" })
}

pub fn word_of(port: &FormulaPort) -> WordType {
    WordType { bits: port.kind.bits(), signed: port.kind.is_signed() }
}

/// What begins no port's name.
pub fn stem(formula: &Formula) -> String {
    (1..)
        .map(|count| "v".repeat(count))
        .find(|stem| !formula.ports().any(|port| port.name.starts_with(stem)))
        .expect("names are short")
}

/// What begins the load of a stage's register. Beside totals, `en` stalls nothing.
pub fn on_edge(core: &Interface) -> &'static str {
    match core.protocol == Protocol::Pipeline && core.has(Control::Enable) {
        true => "always @(posedge clk) if (en)",
        false => "always @(posedge clk)",
    }
}

/// Writes a row of registers behind a value, and gives the last.
pub fn delayed(
    text: &mut String,
    core: &Interface,
    word: &str,
    name: &str,
    value: &str,
    stages: u32,
) -> String {
    (1..=stages).fold(value.to_owned(), |value, stage| {
        let register = format!("{name}_{stage}");
        *text += &format!("  reg {word}{register};\n  {} {register} <= {value};\n", on_edge(core));
        register
    })
}

/// A module with the controls, the flags and the ports of an interface.
pub fn module(name: &str, interface: &Interface, body: &str) -> String {
    let controls = interface.controls.iter().map(|control| format!("input wire {control}"));
    let flags = interface.flags().iter().map(|flag| format!("output wire {flag}"));
    let ports = interface.ports.iter().map(|port| {
        let mut known = interface.formula.iter().flat_map(|formula| formula.ports());
        let signed = known.any(|own| own.name == port.name && own.kind.is_signed());
        let direction = if port.direction == Direction::Input { "input" } else { "output" };
        format!(
            "{direction} wire {}{}",
            declared(WordType { bits: port.bits(), signed }),
            port.name
        )
    });
    let ports: Vec<_> = controls.chain(flags).chain(ports).collect();
    format!("module {name} (\n  {}\n);\n{body}endmodule\n", ports.join(",\n  "))
}

/// `body` is that of [`Interface::core`]. A stream gets the design's own handshake, so that only the
/// arithmetic differs.
pub fn block(top: &str, file: &str, interface: &Interface, body: &str) -> Block {
    let text =
        module(&interface.core_name(top), &interface.core(), body) + &handshake(top, interface);
    Block::with_interface(top, interface, vec![Source { name: file.into(), text }])
}
