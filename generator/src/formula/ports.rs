//! The names and the types of ports.

use super::WordType;
use super::lexer::{Symbol, Symbols};
use super::limits::MAX_WORD_BITS;
use super::source::Spot;
use crate::error::Result;
use crate::keywords::is_reserved;
use crate::numeration::quoted;

/// Why a name cannot be a port's. A `let` may have a keyword's name, since its wires give way.
pub fn check_name(name: &str, is_port: bool, controls: &[&str], spot: Spot) -> Result<()> {
    let lower = name.to_lowercase();
    let is_directive = ["verilator", "synopsys"].iter().any(|tool| lower.starts_with(tool))
        || ["synthesis", "pragma"].contains(&name);
    let why = match name {
        "beta" => "it means the base",
        "let" => "it begins a statement",
        _ if is_directive => "tools read a comment that begins with it as a directive",
        _ if is_port && is_reserved(name) => "it is a reserved word of Verilog",
        _ if is_port && controls.contains(&name) => "the pipeline has an input of that name",
        _ => return Ok(()),
    };
    let what = if is_port { "a port" } else { "a value" };
    Err(spot.invalid(
        &format!("{} cannot name {what}: {why}", quoted(name)),
        &format!("choose another, such as my_{name}"),
    ))
}

/// After the `:`.
pub fn word_type(symbols: &mut Symbols) -> Result<WordType> {
    const HELP: &str = "write u16 for an unsigned word of 16 bits, and s16 for a signed one";
    let symbol @ Symbol { text, spot, .. } = &symbols.take();
    let (kind, digits) =
        text.split_at(text.find(|letter: char| letter.is_ascii_digit()).unwrap_or(text.len()));
    let is_count = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    match (kind, digits.parse().unwrap_or(usize::MAX)) {
        _ if !symbol.is_name() => Err(symbol.unexpected("a type", HELP)),
        ("u" | "s", 0) => Err(spot.invalid("a word needs at least one bit", HELP)),
        ("u" | "s", bits @ ..=MAX_WORD_BITS) => Ok(WordType { bits, signed: kind == "s" }),
        ("u" | "s", _) if is_count => Err(spot
            .too_large(&format!("a word has at most {MAX_WORD_BITS} bits"), "use a narrower one")),
        ("d" | "bcd", _) if is_count => {
            Err(spot.invalid("a formula takes only binary words in this version", HELP))
        }
        _ => Err(spot.invalid(&format!("{} is no type", quoted(text)), HELP)),
    }
}
