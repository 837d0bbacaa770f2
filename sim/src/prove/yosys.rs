//! What Yosys is asked: to read a module as gates, to read a row around empty cells, and to prove claims.

use std::collections::{BTreeMap, BTreeSet};

use carryfree_generator::Result;
use carryfree_tools::{Runner, Scratch};

use super::claims::Claim;
use super::gates::GateList;

const TRANSPARENT: &str = "\
// Every path has the same number of registers, so each can be read as a wire.
module \\$_DFF_P_ (input C, D, output Q);
  assign Q = D;
endmodule
";

/// A false claim, with the solver's value for each input: `(wire, position)` to its bits.
pub struct FalseClaim {
    pub claim: String,
    pub inputs: BTreeMap<(String, i32), u128>,
    pub is_vacuous: bool,
}

#[derive(Clone)]
pub struct Yosys<'a> {
    pub runner: &'a Runner,
    pub folder: &'a Scratch,
    pub sources: Vec<String>,
    /// The commands that read the last module, with which a proof begins too.
    pub elaboration: String,
}

impl Yosys<'_> {
    /// An error of Yosys's own making is the file's fault; a crash is the tool's.
    fn read(&self, name: &str, script: &str) -> Result<Result<(), String>> {
        let log = self.runner.run_yosys(name, script, self.folder)?;
        match log.succeeded() {
            true => Ok(Ok(())),
            false if log.text.contains("ERROR:") => {
                Ok(Err(format!("Yosys cannot take the file:{}", log.excerpt())))
            }
            false => Err(log.failure()),
        }
    }

    /// Reads a module as gates, with `wires` cut into an output and an input each. No optimisation
    /// runs, since it could choose a value for an X or hide a second driver.
    pub fn module(
        &mut self,
        name: &str,
        top: &str,
        wires: &BTreeSet<&str>,
    ) -> Result<Result<GateList, String>> {
        let selection: String = wires.iter().map(|wire| format!(" w:{wire}")).collect();
        let cut =
            if wires.is_empty() { String::new() } else { format!("expose -cut{selection}\n") };
        self.elaboration = format!(
            "read_verilog -defer {}
hierarchy -check -top {top}
# Else `proc` joins a register to what drives a wire, past the place where that wire is cut.
insbuf
proc -noopt -norom
flatten
select -assert-none t:$div t:$mod t:$pow t:$mem*
insbuf
{cut}simplemap
techmap
",
            self.sources.join(" ")
        );
        let about = "# Reads the gates, for carryfree to check their loops and registers.";
        if let Err(why) =
            self.read(name, &format!("{about}\n{}write_json {name}.json\n", self.elaboration))?
        {
            return Ok(Err(why));
        }
        Ok(GateList::from_json(&self.folder.read(&format!("{name}.json"))?, None))
    }

    /// The commands that read a design, at a width or at its default, and around any black boxes.
    fn flattening(&self, top: &str, width: Option<usize>, black_box: Option<&str>) -> String {
        format!(
            "read_verilog -defer {}
hierarchy -check -top {top}{}
{}proc -noopt -norom
flatten
simplemap
",
            self.sources.join(" "),
            width.map_or(String::new(), |width| format!(" -chparam N {width}")),
            black_box.map_or(String::new(), |module| format!("blackbox {module}\n"))
        )
    }

    /// Reads any design as gates, with no wire cut.
    pub fn flat(
        &self,
        name: &str,
        top: &str,
        width: Option<usize>,
        black_box: Option<&str>,
    ) -> Result<Result<GateList, String>> {
        let script = self.flattening(top, width, black_box)
            + &format!("techmap\nhierarchy\nwrite_json {name}.json\n");
        if let Err(why) = self.read(name, &script)? {
            return Ok(Err(why));
        }
        Ok(GateList::from_json(&self.folder.read(&format!("{name}.json"))?, black_box))
    }

    pub fn rows(
        &self,
        top: &str,
        cell: &str,
        widths: &[usize],
    ) -> Result<Result<Vec<GateList>, String>> {
        let mut script = String::from(
            "# Reads the row around empty cells, for carryfree to check its wiring.\n",
        );
        for &width in widths {
            let reading = self.flattening(top, Some(width), Some(cell));
            script += &format!("design -reset\n{reading}hierarchy\nwrite_json row{width}.json\n");
        }
        if let Err(why) = self.read("row", &script)? {
            return Ok(Err(why));
        }
        let netlist = |width| {
            Ok(GateList::from_json(&self.folder.read(&format!("row{width}.json"))?, Some(cell)))
        };
        Ok(widths.iter().map(netlist).collect::<Result<Vec<_>>>()?.into_iter().collect())
    }

    /// Proves the claims in order, and stops at the first false one.
    pub fn prove(&self, claims: &[&Claim], needs_cell: bool) -> Result<Option<FalseClaim>> {
        let mut script = String::from(
            "# Run `yosys -s prove.ys` in this folder. It exits with 0 only if every claim is proved.\n",
        );
        if needs_cell {
            self.folder.write("transparent.v", TRANSPARENT)?;
            script += &self.elaboration;
            script += "techmap -map transparent.v\nsetundef -anyseq\nopt -fast\n";
        }
        script += "design -save cell\n";
        for Claim { name, verilog } in claims {
            self.folder.write(&format!("claims/{name}.v"), verilog)?;
            // Only this claim has two rows, which are largely the same gates.
            let sharing = if name == "step" { "opt_expr -keepdc\nopt_merge\n" } else { "" };
            script += &format!(
                "
design -load cell
log CLAIM {name}
read_verilog -noautowire claims/{name}.v
hierarchy -check -top carryfree__claim
flatten
{sharing}opt_clean
# Some input meets the assumptions; every input that does meets the goals.
sat -prove legal 0 -falsify w:legal %ci*
sat -set legal 1 -prove holds 1 -verify -show-inputs
"
            );
        }
        let log = self.runner.run_yosys("prove", &script, self.folder)?;
        let proved = log.text.matches("SAT proof finished - no model found: SUCCESS!").count();
        if log.succeeded() {
            return if proved == claims.len() { Ok(None) } else { Err(log.failure()) };
        }
        let is_vacuous = log.text.contains("Called with -falsify and proof did succeed");
        let Some((_, last)) = log.text.rsplit_once("\nCLAIM ") else { return Err(log.failure()) };
        if !is_vacuous && !last.contains("Called with -verify and proof did fail") {
            return Err(log.failure());
        }
        let claim = last.split_whitespace().next().unwrap_or_default().to_owned();
        let table = last.rsplit_once("Signal Name").map_or("", |parts| parts.1);
        Ok(Some(FalseClaim {
            claim,
            inputs: table.lines().filter_map(input).collect(),
            is_vacuous,
        }))
    }
}

/// A line of a model, such as `\x@-1   2   2   10`.
fn input(line: &str) -> Option<((String, i32), u128)> {
    let mut words = line.split_whitespace();
    let (name, position) = words.next()?.trim_start_matches('\\').split_once('@')?;
    Some(((name.to_owned(), position.parse().ok()?), u128::from_str_radix(words.last()?, 2).ok()?))
}
