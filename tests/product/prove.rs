//! `prove`: it passes right designs, hand-tuned ones too, and nothing else.

use serde_json::{Value, json};

use crate::by_hand::{self, CELL};
use crate::support::Folder;

fn edited(edits: &[(&str, &str)]) -> Folder {
    let folder = by_hand::adder(6);
    edits.iter().for_each(|(old, new)| folder.edit("adder.v", old, new));
    folder
}

/// The operands in a report of a wrong design make a simulator fail too.
#[track_caller]
pub fn replays(folder: &Folder, manifest: &str, report: &Value) {
    assert_eq!(report["verdict"], "wrong", "{report:#}");
    let cycles = report["counterexample"]["apply"].as_array().unwrap();
    let apply: String =
        cycles.iter().map(|cycle| format!(" --apply {}", cycle.as_str().unwrap())).collect();
    let simulated = folder.carryfree(&format!("sim {manifest} --json{apply}")).exits(1).json();
    assert!(simulated["failure"]["position"].is_u64(), "{simulated:#}");
}

#[test]
fn every_kind_of_row_is_proved() {
    let folder = Folder::new();
    for options in [
        "--base -2 --width 4096",
        "--base -3 --digits 0..3 --method paper --width 1",
        "--base 3/2 --digits 0..4 --method paper --width 16 --stages 3 --enable",
        "--base 2^32 --width 16",
        "--base 2^13 --width 2 --encoding sign-magnitude --op sub",
        "--base 2 --width 8 --op addsub --stages 1",
        "--base 2 --digits 0..2 --width 8 --op sum --operands 12",
        "--base 3 --method paper --encoding thermometer --width 4 --op accumulate",
        "--base -2 --op serial",
    ] {
        folder.generate("block", options);
        folder
            .carryfree("prove block.json")
            .exits(0)
            .says("The mathematics")
            .says("at every width");
    }
}

#[test]
fn a_cell_tuned_by_hand_is_proved_with_whatever_hints_still_fit() {
    edited(&[]).carryfree("prove adder.json").exits(0).says("in 2 sections");
    let renamed = by_hand::adder_with(6, &CELL.replace("middle", "inner"), |_| ());
    renamed.carryfree("prove adder.json").exits(0).says("at one position");
    // The link `c` now holds the whole carry's parity, so no weights on the links give the carry.
    let recoded = [
        (
            "assign c = middle[0] ^ middle[1] ? middle[2] : middle[0];",
            "assign c = t ^ (middle[0] ^ middle[1] ? middle[2] : middle[0]);",
        ),
        ("{c_lo1,", "{c_lo1 ^ t_lo1,"),
    ];
    edited(&recoded).carryfree("prove adder.json").exits(0).says("from the ports alone");
    let procedural = "reg a, b;
  function most(input p, q, r); most = p & q | p & r | q & r; endfunction
  always @* begin a = x[0]; b = 1'b0; if (most(a, x[1], y[0])) b = 1'b1; end
  assign t = b;";
    edited(&[("assign t = x[0] ^ x[1] ? y[0] : x[0];", procedural)])
        .carryfree("prove adder.json")
        .exits(0);
}

#[test]
fn false_hints_cannot_prove_a_wrong_cell() {
    // A carry of weight 1, not 2, and a "zero" that would excuse it.
    let cell = CELL.replace("{c_lo1, ^middle}", "{c, ^middle}");
    let folder = by_hand::adder_with(6, &cell, |json| {
        json["row"]["sections"][1]["carries"][0]["zero"]["coefficients"] = json!([-1])
    });
    replays(&folder, "adder.json", &folder.carryfree("prove adder.json --json").exits(1).json());
    // A cell that copies x, and hints that forget y.
    let cell = CELL.replace("{c_lo1, ^middle}", "x");
    let only_x = json!([{ "takes": [{ "name": "x", "code": 0 }], "gives": { "name": "z", "code": 0 }, "carries": [] }]);
    let folder = by_hand::adder_with(6, &cell, |json| json["row"]["sections"] = only_x);
    replays(&folder, "adder.json", &folder.carryfree("prove adder.json --json").exits(1).json());
}

#[test]
fn a_row_that_loses_a_carry_at_an_end_is_wrong() {
    for (pointer, value) in [("/ports/2/digits", 6), ("/row/links/0/idle", 1)] {
        let folder =
            by_hand::adder_with(6, CELL, |json| *json.pointer_mut(pointer).unwrap() = json!(value));
        replays(
            &folder,
            "adder.json",
            &folder.carryfree("prove adder.json --json").exits(1).json(),
        );
    }
}

#[test]
fn a_fault_for_one_digit_in_billions_is_found() {
    let folder = Folder::new();
    folder.generate("wide", "--base 2^32 --width 4 --encoding binary");
    let text = folder.read("wide.v");
    let (cell, row) = text.split_at(text.find("endmodule").unwrap());
    let body = cell.find(");\n").map(|_| cell.rfind("\n);\n").unwrap() + 4).unwrap();
    let planted = format!(
        "{}  wire [32:0] seen = x == 33'h12345678 ? 33'd0 : x;\n{}{row}",
        &cell[..body],
        crate::mutants::renamed(&cell[body..], "x", "seen")
    );
    folder.write("wide.v", planted);
    folder.carryfree("sim wide.json --vectors 200").exits(0);
    let report = folder.carryfree("prove wide.json --json").exits(1).json();
    assert!(
        report["counterexample"]["failure"]["ports"][0]["digits"]
            .as_str()
            .unwrap()
            .contains("305419896")
    );
    replays(&folder, "wide.json", &report);
}

#[test]
fn a_fault_in_the_top_module_for_one_operand_is_not_proved() {
    let folder = by_hand::adder(64);
    let operand = "0123456789abcdef0123456789abcdef";
    folder.edit(
        "adder.v",
        "assign z = z_row;",
        &format!("assign z = z_row ^ (x == 128'h{operand});"),
    );
    folder.carryfree("sim adder.json --vectors 50").exits(0);
    folder.carryfree(&format!("sim adder.json --apply x={operand}")).exits(1);
    folder.carryfree("prove adder.json").exits(1).says("NOT PROVED: the row was changed");
}

#[test]
fn comments_and_layout_may_change() {
    let folder = edited(&[
        ("assign z = z_row;", "assign /* the sum */ z=\n z_row; // done"),
        ("module adder_cell", "`timescale 1ns / 1ps\nmodule adder_cell"),
    ]);
    folder.carryfree("prove adder.json").exits(0);
}

#[test]
fn what_yosys_and_a_simulator_may_read_differently_is_not_proved() {
    const WIRE: &str = "wire [2:0] middle;";
    const CARRY: &str = "assign t = x[0] ^ x[1] ? y[0] : x[0];";
    let reg = |block: &str| format!("reg r, s; {block} assign t = r;");
    for (old, new, words) in [
        (WIRE, format!("{WIRE}\n`ifndef YOSYS\nassign t = 0;\n`endif\n"), "is a directive"),
        (
            WIRE,
            format!(
                "{WIRE}\n// synthesis translate_off\nassign t = 0;\n// synthesis translate_on\n"
            ),
            "not a comment to every tool",
        ),
        (WIRE, format!("{WIRE} initial force t = 0;"), "`initial`"),
        (WIRE, format!("{WIRE} parameter P = 1;"), "use `localparam`"),
        (WIRE, format!("(* anyconst *) {WIRE}"), "begins an attribute"),
        (WIRE, format!("{WIRE} assign t = 1'b0;"), "t has several drivers"),
        (WIRE, format!("{WIRE} assign t_lo1 = 1'b0;"), "t_lo1"),
        (WIRE, format!("{WIRE} wire ring = !ring;"), "depends on itself"),
        (CARRY, "assign t = t_lo1 & x[0] | x[1];".into(), "depends on itself"),
        (CARRY, String::new(), "nothing drives"),
        (CARRY, CARRY.replace("assign", "assign #1"), "is a delay"),
        (CARRY, CARRY.replace(": x[0]", ": x[0] | 1'bx"), "has an X or a Z"),
        (CARRY, CARRY.replace(": x[0]", ": x[0] | y[5]"), "depends on an X"),
        (CARRY, CARRY.replace("y[0]", "adder.y[0]"), "another scope"),
        (CARRY, reg("always @(x) r = x[0] ^ x[1] ? y[0] : x[0];"), "must be followed by"),
        (
            CARRY,
            reg("always @* begin r = s; s = x[0] ^ x[1] ? y[0] : x[0]; end"),
            "read before it is set",
        ),
        (CARRY, reg("always @* if (x[0] == x[1]) r = x[0];"), "a latch"),
        (CARRY, format!("reg r; always @* r = 0; {}", CARRY.replace(';', " | r;")), "never runs"),
        (
            CARRY,
            format!(
                "function f(input a); f = y[0]; endfunction {}",
                CARRY.replace("y[0]", "f(1'b0)")
            ),
            "pass it as an argument",
        ),
        (CARRY, reg("wire clk = y[1]; always @(posedge clk) r <= x[0];"), "clk does not clock"),
    ] {
        edited(&[(old, &new)])
            .carryfree("prove adder.json")
            .exits(1)
            .says("NOT PROVED")
            .says(words);
    }
}

#[test]
fn a_pipeline_is_proved_only_if_its_registers_are_in_step() {
    by_hand::pipeline(6)
        .carryfree("prove adder.json")
        .exits(0)
        .says("the same number of registers");
    for (old, new, words) in [
        ("assign z = held;", "assign z = {c_lo1, held[0]};", "not every path"),
        ("if (en) held", "held", "`if (en) r <= ...`"),
        ("held <= {", "held = {", "races"),
        ("assign z = held;", "assign z = held & {2{en}};", "logic reads en"),
        ("reg [1:0] held;", "reg [1:0] held = 0;", "an initial value"),
    ] {
        let folder = by_hand::pipeline(6);
        folder.edit("adder.v", old, new);
        folder.carryfree("prove adder.json").exits(1).says(words);
    }
}

#[test]
fn the_kept_proof_runs_with_yosys_alone_and_reads_the_design() {
    let folder = by_hand::adder(6);
    folder.carryfree("prove adder.json --keep .").exits(0);
    folder.run("yosys -q -s prove.ys").exits(0);
    folder.edit("rtl/adder.v", "? y[0] : x[0]", "? y[1] : x[0]");
    folder.run("yosys -q -s prove.ys").exits(1).says("proof did fail");
    // An empty proof fails too.
    folder.carryfree("prove adder.json --keep .").exits(0);
    folder.edit("claims/section1.v", "assign legal = 1'b1", "assign legal = 1'b0");
    folder.run("yosys -q -s prove.ys").exits(1).says("-falsify");
}
