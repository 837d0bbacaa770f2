//! The little that is read of a design's Verilog without a tool: which files it is in, its words, and its top
//! module's ports. This serves the other carryfree crates, and changes without notice.

mod lexer;
mod ports;

use carryfree_generator::Manifest;
use carryfree_generator::internal::ManifestExt;

use crate::Source;
pub use lexer::{LexemeKind, VerilogLexeme, lexemes};
pub use ports::{PortMatch, match_ports};

/// The Verilog among a design's sources, and the VHDL.
pub fn by_language(manifest: &Manifest, sources: &[Source]) -> (Vec<Source>, Vec<Source>) {
    let vhdl = manifest.vhdl_sources();
    sources.iter().cloned().partition(|source| !vhdl.contains(&&source.name))
}
