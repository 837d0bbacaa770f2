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

    /// The design's own test bench, in Icarus.
    #[track_caller]
    fn bench(&self, name: &str) -> Run {
        self.run(&format!("iverilog -g2005 -o bench tb/{name}_tb.v {name}.v")).exits(0);
        self.run("vvp -n bench +vectors=100")
    }
}
