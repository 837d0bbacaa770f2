//! Formulas, from the command line to proved Verilog.

mod clocks;
mod drawn;
mod drawn_numerals;
mod errors;
mod files;
mod numerals;
mod proofs;
mod streams;
mod totals;

use crate::support::{Folder, Run};

impl Folder {
    /// Writes a formula's design here. Spaces part its declarations, and its further options.
    #[track_caller]
    fn formula(&self, name: &str, inputs: &str, expr: &str, options: &str) -> Run {
        let formula =
            ["generate", "--out", ".", "--force", "--name", name, "--in", inputs, "--expr", expr];
        Run::of(self.command("carryfree").args(formula).args(options.split_whitespace()))
    }
}
