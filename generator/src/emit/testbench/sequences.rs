//! The task `step` of a formula that accumulates, and of a block with a handshake.

use super::bench::Bench;
use super::{formula, numerals};
use crate::formula::FormulaCheck;

/// The tasks `forget`, which makes the totals 0, and `add`, which draws an item and remembers it.
fn running_totals(check: &FormulaCheck) -> String {
    let totals = || check.totals.iter().enumerate();
    let zeros: String = totals().map(|(index, _)| format!("      total{index} = 0;\n")).collect();
    let sums: String =
        totals().map(|(index, id)| format!("      total{index} = value[{id}];\n")).collect();
    format!(
        r#"  task forget;
    begin
{zeros}    end
  endtask

  task add(input integer slot);
    integer tries;
    begin
      for (tries = 0; tries == 0 || {}; tries = tries + 1) begin
        if (tries > 1000) refuse("no operands were found within the range of fit");
        draw;
        remember(slot);
        evaluate(slot);
      end
{sums}    end
  endtask
"#,
        formula::is_beyond(check)
    )
}

pub fn totals(bench: &Bench) -> String {
    let tasks: String = bench.interface.check.iter().map(|check| running_totals(check)).collect();
    format!(
        "{tasks}
  task step;
    begin
      roll;
      rst = turn == 0 || random[5:0] == 0;
      en = random[10:8] != 0;
      clear = random[19:16] == 0;
      adds = en && !rst;
      if (rst || en && clear) forget;
      add(turn % (LATENCY + 1));
      #1 if (turn >= LATENCY) check((turn - LATENCY) % (LATENCY + 1));
      {}
      checked = turn + 1 - LATENCY;
    end
  endtask
",
        bench.edge()
    )
}

/// `enter` runs where an item may be taken, and `check` where a result is offered. `ends` says whether an item
/// is owed a result. A design that keeps a result back for too long fails.
fn handshake(bench: &Bench, [enter, ends, check]: [&str; 3]) -> String {
    let (sub, edge, skipped) = (bench.draw_sub(), bench.edge(), bench.skipped());
    format!(
        r#"  integer taken = 0, given = 0, passed = 0;  // results: owed so far, gone, and right
  integer waited = 0;  // cycles without an item or a result, though the bench hindered neither
  reg [2:0] bubbles = 0, stalls = 0;  // in 8 cycles

  task step;
    begin
      draw;
{sub}      roll;
      if (random[4:0] == 0) {{bubbles, stalls}} = random[5] ? 0 : random[11:6];
      rst = turn == 0 || random[47:16] % (200 + 8 * LATENCY) == 0;
      in_valid = random[50:48] >= bubbles;
      out_ready = random[53:51] >= stalls;
      if (turn > 0 && ^{{in_ready, out_valid}} === 1'bx) fail("an X or a Z in a flag", 0);
{enter}      #1;
      if (turn > 0 && out_valid) begin
      if (given == taken) fail("a result without an item", 0);
{check}      end
      if (turn > 0 && out_valid && out_ready) begin
        given = given + 1;
        passed = passed + 1;
      end
      waited = turn == 0 || out_valid || in_ready && given == taken ? 0 : waited + 1;
      if (waited > LATENCY + 1) fail("a stall without an end", 0);
      if (turn > 0 && in_valid && in_ready{ends}) taken = taken + 1;
      if (rst) given = taken;
      {edge}
      checked = passed{skipped};
    end
  endtask
"#
    )
}

pub fn stream(bench: &Bench) -> String {
    let enter = bench.calls("if (in_ready) ", "remember", "taken");
    handshake(bench, [&enter, "", &bench.calls("  ", "check", "given")])
}

pub fn packets(bench: &Bench) -> String {
    let tasks = match &bench.interface.check {
        Some(check) => bench.checks() + "\n" + &running_totals(check),
        None => numerals::packet_totals(bench),
    };
    let adds = if bench.interface.has_totals() { "adds = 1;\n        " } else { "" };
    let enter = format!(
        "      in_last = random[63:58] >> random[57:55] == 0;
      if (turn > 0 && in_valid && in_ready) begin
        {adds}add(taken % (LATENCY + 1));
      end
      if (rst || in_valid && in_ready && in_last) forget;
"
    );
    tasks
        + "\n"
        + &handshake(bench, [&enter, " && in_last", "        check(given % (LATENCY + 1));\n"])
}
