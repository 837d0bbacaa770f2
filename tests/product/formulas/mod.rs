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

/// What is told of each formula: its inputs, its statements and its options. None may leave a file.
fn refusals(cases: &[(&str, &str, &str)]) -> String {
    let folder = Folder::new();
    let told = |(inputs, expr, options): &(&str, &str, &str)| {
        let refusal = folder.formula("m", inputs, expr, options).exits(2).stderr;
        assert!(!folder.path("m.v").exists());
        format!("{inputs:?} {expr:?} {options}\n{refusal}")
    };
    cases.iter().map(told).collect::<Vec<_>>().join("\n").replace(" \n", "\n")
}
