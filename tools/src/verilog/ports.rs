//! Holds a top module's ports to its manifest's. Tools pad or cut a port of another width, and go on.

use std::collections::BTreeMap;

use carryfree_generator::{Direction, Manifest};

use super::lexer::{LexemeKind, lexemes};
use crate::Source;

const MAX_NESTING: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PortMatch {
    Same,
    /// How, in a sentence.
    Different(String),
    /// The module was not found, or its ports need more of Verilog than is read here.
    Unread,
}

/// Each port's direction and bits.
type Declared<'a> = BTreeMap<&'a str, (&'a str, i64)>;
type Parameters<'a> = BTreeMap<&'a str, i64>;

pub fn match_ports(manifest: &Manifest, sources: &[Source]) -> PortMatch {
    let found =
        sources.iter().find_map(|source| Some((source, module(&source.text, &manifest.module)?)));
    let Some((source, mut declared)) =
        found.and_then(|(source, words)| Some((source, declared(&words)?)))
    else {
        return PortMatch::Unread;
    };
    let controls = manifest.controls.iter().map(|name| (name, ("input", 1)));
    let controls = controls.chain(manifest.flags.iter().map(|name| (name, ("output", 1))));
    let ports = manifest.ports.iter().map(|port| {
        (
            &port.name,
            (
                if port.direction == Direction::Input { "input" } else { "output" },
                port.bits() as i64,
            ),
        )
    });
    let differs = |how: String| {
        PortMatch::Different(format!("{} does not fit its manifest: {how}", source.name))
    };
    let told = |(direction, bits): (&str, i64)| {
        format!("an {direction} of {bits} bit{}", if bits == 1 { "" } else { "s" })
    };
    for (name, stated) in controls.chain(ports) {
        match declared.remove(&name[..]) {
            Some(found) if found == stated => {}
            Some(found) => {
                return differs(format!(
                    "its port {name} is {}, and the manifest has {}",
                    told(found),
                    told(stated)
                ));
            }
            None => return differs(format!("it has no port {name}")),
        }
    }
    declared
        .keys()
        .next()
        .map_or(PortMatch::Same, |name| differs(format!("the manifest has no port {name}")))
}

/// The words of a module, after its name.
fn module<'a>(text: &'a str, name: &str) -> Option<Vec<&'a str>> {
    let code = lexemes(text)
        .filter(|lexeme| matches!(lexeme.kind, LexemeKind::Code | LexemeKind::Directive));
    let mut words = code.map(|lexeme| lexeme.text.strip_prefix('\\').unwrap_or(lexeme.text));
    let mut before = "";
    words.find(|&word| (std::mem::replace(&mut before, word), word) == ("module", name))?;
    Some(words.take_while(|&word| word != "endmodule").collect())
}

/// In either style of declaration, with the parameters at their defaults.
fn declared<'a>(words: &[&'a str]) -> Option<Declared<'a>> {
    let header = words.iter().position(|&word| word == ";")?;
    let is_ansi = words[..header].iter().any(|word| is_direction(word));
    let mut rest = if is_ansi { &words[..=header] } else { words };
    if rest.iter().any(|word| word.starts_with('`')) {
        return None;
    }
    let (mut ports, mut parameters) = (Declared::new(), Parameters::new());
    while let [keyword, after @ ..] = rest {
        rest = after;
        match *keyword {
            "function" | "task" => {
                rest = &rest
                    [rest.iter().position(|word| word.strip_prefix("end") == Some(keyword))?..]
            }
            "parameter" | "localparam" => {
                for item in items(&mut rest) {
                    let equals = item.iter().position(|&word| word == "=")?;
                    let value = value(&item[equals + 1..], &parameters, 0);
                    parameters.extend(item[..equals].last().copied().zip(value));
                }
            }
            direction if is_direction(direction) => {
                let mut bits = None;
                for item in items(&mut rest) {
                    let (name, kind) = item.split(|&word| word == "=").next()?.split_last()?;
                    let bits = *bits.get_or_insert(width(kind, &parameters)?);
                    (*name != "]").then(|| ports.insert(name, (direction, bits)))?;
                }
            }
            _ => {}
        }
    }
    Some(ports)
}

fn is_direction(word: &str) -> bool {
    ["input", "output", "inout"].contains(&word)
}

/// Takes one declaration off the front, as the parts between its commas.
fn items<'a, 'b>(rest: &mut &'b [&'a str]) -> Vec<&'b [&'a str]> {
    let (words, mut items) = (*rest, Vec::new());
    let (mut start, mut depth) = (0, 0);
    for (at, &word) in words.iter().enumerate() {
        let is_next = is_direction(word) || word == "parameter" || word == "localparam";
        match word {
            _ if is_next && at == start => break,
            // An attribute of the next port.
            "(" if at == start => break,
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth > 0 => depth -= 1,
            "," | ")" | ";" if depth == 0 => {
                items.push(&words[start..at]);
                start = at + 1;
                if word != "," {
                    break;
                }
            }
            _ => {}
        }
    }
    *rest = &words[start..];
    items
}

/// Of what stands between a port's direction and its name.
fn width(kind: &[&str], parameters: &Parameters) -> Option<i64> {
    let is_plain = |word: &&&str| ["wire", "reg", "logic", "signed", "unsigned"].contains(word);
    match kind[kind.iter().take_while(is_plain).count()..] {
        [] => Some(1),
        ["[", ref range @ .., "]"] => {
            let colon = range.iter().position(|&word| word == ":")?;
            let [high, low] =
                [&range[..colon], &range[colon + 1..]].map(|end| value(end, parameters, 0));
            high?.checked_sub(low?)?.checked_abs()?.checked_add(1)
        }
        _ => None,
    }
}

/// Of decimal numbers and parameters, with `+`, `-`, `*`, `/` and brackets.
fn value(words: &[&str], parameters: &Parameters, nesting: usize) -> Option<i64> {
    let inner =
        |words| value(words, parameters, Some(nesting + 1).filter(|&deeper| deeper < MAX_NESTING)?);
    let last_of = |operators: [&str; 2]| {
        let mut depth = 0;
        words.iter().rposition(|&word| {
            depth += i32::from(word == ")") - i32::from(word == "(");
            depth == 0 && operators.contains(&word)
        })
    };
    let Some(at) = last_of(["+", "-"]).or_else(|| last_of(["*", "/"])) else {
        return match words {
            [word] => word.replace('_', "").parse().ok().or_else(|| parameters.get(word).copied()),
            ["(", within @ .., ")"] => inner(within),
            _ => None,
        };
    };
    let (left, right) = (inner(&words[..at])?, inner(&words[at + 1..])?);
    match words[at] {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        _ => left.checked_div(right),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ports(text: &str) -> Option<String> {
        let found = declared(&module(text, "m")?)?;
        Some(
            found
                .iter()
                .map(|(name, (direction, bits))| format!("{direction} {name} {bits}; "))
                .collect(),
        )
    }

    #[test]
    fn both_styles_of_declaration_are_read() {
        for text in [
            "module m_cell (input a); endmodule // module m (input b);
             module m #(parameter integer N = 4, K = N/2) (input wire clk, (* keep *) input signed [K*N-1:0] x, y,
                 output reg [2*(N+1)-1:0] z = 0); function f(input q); endfunction endmodule",
            "`timescale 1ns/1ps
             module \\m (clk, x, y, z); parameter N = 4; input clk; input [0:7] x, y;
                 function f; input q; endfunction output [N+6:1] z; endmodule",
        ] {
            assert_eq!(ports(text).unwrap(), "input clk 1; input x 8; input y 8; output z 10; ");
        }
    }

    #[test]
    fn what_is_not_understood_is_not_guessed() {
        for port in [
            "[`W-1:0] x",
            "[$clog2(9):0] x",
            "[W:0] x",
            "[1/0:0] x",
            "integer x",
            "[3:0] x [2]",
            "[1:0][3:0] x",
        ] {
            assert_eq!(ports(&format!("module m (input {port}\n); endmodule")), None, "{port}");
        }
    }
}
