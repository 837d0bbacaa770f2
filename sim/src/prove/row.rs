//! The proof of a row of cells, at every width. A serial adder's cycles are such a row.

use std::collections::BTreeSet;

use carryfree_generator::Window;
use carryfree_generator::internal::{Interface, Row};
use carryfree_tools::Source;

use super::cell::Cell;
use super::claims::{self, Claim};
use super::row_text::{group_size, row_text};
use super::witness::WitnessSearch;
use super::yosys::FalseClaim;
use super::{Proof, Stop, hints, serial, text, wiring};

/// Claims that together show that the value is kept, and their method in words.
type Argument = (Vec<Claim>, String);

impl Proof<'_> {
    pub(super) fn serial(
        &mut self,
        module: &str,
        interface: &Interface,
        sources: &[Source],
    ) -> Result<(), Stop> {
        text::check("", module, sources)?;
        self.establish(
            "the design has no parameter, and nothing that tools read differently",
            "token by token",
        );
        let netlist = self.yosys.module("design", module, &BTreeSet::new())??;
        let (unrolled, row, cycle) = serial::unrolled(module, interface, &netlist)?;
        self.yosys.folder.write(&cycle.name, &cycle.text)?;
        self.yosys.sources = vec![cycle.name];

        let cell =
            Cell::new(&unrolled, &row, self.yosys.module("cell", &row.cell, &BTreeSet::new())??)?;
        let memory = *cell.reach().end();
        self.establish(
            format!("rst sets every register, and none remembers more than {memory} cycles, so the cycles form a row"),
            "Yosys's netlist",
        );
        self.values(&cell).map_err(|stop| match stop {
            Stop::Wrong(found) => Stop::Wrong(Box::new(serial::in_cycles(interface, *found))),
            other => other,
        })?;
        self.check_window(&cell)
    }

    /// It comes last, so that a wrong design is called wrong.
    fn check_window(&mut self, cell: &Cell) -> Result<(), Stop> {
        let (Some(stated), found) = (self.window, cell.window().spanned(cell.result.code.span()))
        else {
            return Ok(());
        };
        let told = |window: Window| {
            format!("from {} below to {} above", window.memory, window.anticipation)
        };
        if found.memory > stated.memory || found.anticipation > stated.anticipation {
            let (found, stated) = (told(found), told(stated));
            return Err(format!("the sum is right, but a digit reads the operands {found}, and the manifest's window is {stated}").into());
        }
        self.establish(
            format!("a digit reads no operand beyond the window, {}", told(stated)),
            "Yosys's netlist",
        );
        Ok(())
    }

    pub(super) fn row(
        &mut self,
        module: &str,
        interface: &Interface,
        row: &Row,
        sources: &[Source],
    ) -> Result<(), Stop> {
        let runner = self.yosys.runner;
        let (verilog, group) = (row_text(module, interface, row)?, group_size(row));
        text::check(&(verilog + &self.handshake), &row.cell, sources)?;
        self.establish("the row is the one that carryfree writes", "token for token");
        self.establish(
            "the cell has no parameter, and nothing that tools read differently",
            "token by token",
        );

        runner.report("reading the cell");
        let (widths, second) = ([1, 3 * group + 5], self.yosys.clone());
        let (netlist, rows) = std::thread::scope(|scope| {
            let rows = scope.spawn(|| second.rows(module, &row.cell, &widths));
            let netlist = self.yosys.module("cell", &row.cell, &hints::inner_wires(interface, row));
            (netlist, rows.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let cell = Cell::new(interface, row, netlist??)?;
        let reach = cell.reach();
        let window = format!("{} below to {} above", -reach.start(), reach.end());
        self.establish(
            format!("no signal depends on itself; a digit depends on the cells from {window}"),
            "Yosys's netlist",
        );
        if interface.latency > 0 {
            self.establish(
                format!("every path has the same number of registers, {}", interface.latency),
                "Yosys's netlist",
            );
        }

        runner.report("checking the row's wiring");
        for (netlist, width) in rows??.iter().zip(widths) {
            wiring::check(&cell, netlist, width, group)?;
        }
        let method = format!("Yosys's netlist at 1 and {} digits", widths[1]);
        self.establish("every pin of every cell is wired as it should be", method);
        self.values(&cell)?;
        self.check_window(&cell)
    }

    /// Tries the quickest argument first. A hand edit can spoil the hints that it needs.
    fn values(&mut self, cell: &Cell) -> Result<(), Stop> {
        let ends = claims::ends(cell);
        let whole = hints::merged(cell);
        let count = cell.row.sections.len();
        let by_sections = || {
            whole.as_ref().filter(|_| count > 1 && hints::are_in_file(cell))?;
            let claims = claims::sections(cell);
            let method = format!(
                "SAT, in {count} sections ({} distinct), with the cell's carries",
                claims.len()
            );
            Some((claims, method))
        };
        let at_once = || {
            let claim = claims::section(cell, whole.as_ref()?, false, "cell");
            Some((vec![claim], "SAT, at one position, with the cell's carries".to_owned()))
        };
        let by_ports = || {
            Some((claims::from_ports(cell), "SAT, digit by digit, from the ports alone".to_owned()))
        };
        let arguments: [&dyn Fn() -> Option<Argument>; 3] = [&by_sections, &at_once, &by_ports];

        let search = WitnessSearch::new(cell);
        let mut reason = String::new();
        for (attempt, (claims, method)) in
            arguments.iter().filter_map(|argument| argument()).enumerate()
        {
            self.yosys.runner.report(&format!("proving by {method}"));
            let Some(refutation) = self
                .yosys
                .prove(&claims.iter().chain(&ends).collect::<Vec<_>>(), !cell.is_excerpted())?
            else {
                self.establish("every result code is legal, and the value is kept", method);
                let method = if ends.is_empty() { "constant propagation" } else { "SAT" };
                self.establish("nothing is lost at the row's ends", method);
                return Ok(());
            };
            let random = || (attempt == 0).then(|| search.at_random()).flatten();
            if let Some(operands) = search.around(&refutation).or_else(random) {
                return Err(Stop::Wrong(Box::new(operands)));
            }
            reason = explanation(cell, &refutation);
            if ends.iter().any(|end| end.name == refutation.claim) {
                break;
            }
        }
        Err(Stop::NotProved(reason))
    }
}

/// A row of blocks finds its faults in blocks, and perhaps at a width that the design does not have.
pub(super) fn in_digits(interface: &Interface, stop: Stop) -> Stop {
    let span = interface.span() as usize;
    match stop {
        Stop::Wrong(mut found) if span > 1 => {
            found.width *= span;
            found.failure.position = found.failure.position.map(|block| block * span);
            found.failure.fault += &format!(", counted in blocks of {span} digits");
            match found.width == interface.width() {
                true => Stop::Wrong(found),
                false => Stop::NotProved(format!("its row adds wrongly at {} digits", found.width)),
            }
        }
        other => other,
    }
}

fn explanation(cell: &Cell, refutation: &FalseClaim) -> String {
    match &*refutation.claim {
        claim if refutation.is_vacuous => {
            format!("no input meets the assumptions of the claim `{claim}`")
        }
        end @ ("top" | "bottom") => {
            format!("the row's {end} does not act as if zeros lay beyond it")
        }
        _ if cell.interface.accumulates() => {
            "the cell adds wrongly to some total, though no run was found that reaches it".into()
        }
        _ => "the result depends on an X, or is wrong in a row without ends".into(),
    }
}
