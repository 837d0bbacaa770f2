//! `sim` and the emitted test bench: they pass every block, and fail a broken one.

use crate::by_hand::{self, CELL};
use crate::support::{Folder, Run};

const PORTS: &str = "module adder (input wire [15:0] x, y, output wire [17:0] z);";

fn bench(folder: &Folder, name: &str) -> Run {
    let compiled = folder.run(&format!("iverilog -g2005 -Wall -o bench tb/{name}_tb.v {name}.v"));
    assert_eq!(compiled.exits(0).text(), "");
    folder.run("vvp bench +vectors=40")
}

/// Inverts the lowest bit of the result's first port, from outside the design.
fn spoil(folder: &Folder, name: &str) {
    let manifest = carryfree::Manifest::from_json(&folder.read(&format!("{name}.json"))).unwrap();
    let z = manifest.outputs().next().unwrap();
    let mut ports: Vec<_> =
        manifest.controls.iter().map(|name| format!("input wire {name}")).collect();
    let mut pins: Vec<_> =
        manifest.controls.iter().map(|name| format!(".{name}({name})")).collect();
    for port in &manifest.ports {
        let direction = if port.name.starts_with('z') { "output" } else { "input" };
        ports.push(format!("{direction} wire [{}:0] {}", port.bits() - 1, port.name));
        pins.push(format!(".{}({})", port.name, if port == z { "right" } else { &port.name }));
    }
    let text =
        folder.read(&format!("{name}.v")).replace(&format!("module {name} "), "module inner ");
    let (ports, pins, top) = (ports.join(", "), pins.join(", "), z.bits() - 1);
    let body =
        format!("wire [{top}:0] right;\ninner u ({pins});\nassign {} = right ^ 1'b1;", z.name);
    folder.write(
        &format!("{name}.v"),
        format!("{text}\nmodule {name} ({ports});\n{body}\nendmodule\n"),
    );
}

#[test]
fn every_kind_of_block_passes_and_fails_once_spoilt() {
    let folder = Folder::new();
    for options in [
        "--base -2 --width 70",
        "--base 3/2 --digits 0..4 --method paper --width 3",
        "--base 2^32 --width 2 --op sub",
        "--base 2 --width 5 --op addsub --stages 2 --enable",
        "--base 2 --digits 0..2 --width 3 --op sum --operands 5",
        "--base 3 --method paper --encoding thermometer --width 4 --op accumulate",
        "--base -2 --op serial",
        "--base 10 --digits -6..6 --encoding binary --width 5 --op from-binary --stages 1",
        "--base -2 --width 140 --op to-binary --wrap",
        "--base 2i --width 6 --op to-binary",
        "--base -1+i --width 8 --op from-binary --wrap --bits 9",
    ] {
        folder.generate("block", options);
        let report = folder.carryfree("sim block.json --vectors 60 --json").exits(0).json();
        assert_eq!(
            (&report["passed"], &report["vectors"]),
            (&true.into(), &60.into()),
            "{options}"
        );
        bench(&folder, "block").exits(0).says("PASS");
        spoil(&folder, "block");
        folder.carryfree("sim block.json --vectors 60").exits(1).says("position");
        bench(&folder, "block").exits(1).says("FAIL");
    }
}

#[test]
fn few_inputs_are_all_tried() {
    let report = by_hand::adder(2).carryfree("sim adder.json --json").exits(0).json();
    assert_eq!((&report["exhaustive"], &report["vectors"]), (&true.into(), &256.into()));
}

#[test]
fn each_kind_of_fault_is_named() {
    let folder = by_hand::adder(8);
    let good = folder.read("adder.v");
    for (verilog, words) in [
        (format!("{PORTS} endmodule"), "z has an X or a Z at position 0"),
        ("module adder; endmodule".to_owned(), "does not compile"),
        (good.replace("{c_lo1, ^middle}", "{1'bx, ^middle}"), "an X or a Z"),
        (good.replace("x[0] ^ x[1] ^ y[0]", "x[0] ^ x[1] | y[0]"), "a wrong value"),
        (
            good.replace("  wire [2:0] middle;", "  wire [2:0] middle; initial #95 $finish;"),
            "too few results",
        ),
    ] {
        folder.write("adder.v", verilog);
        folder
            .carryfree("sim adder.json --seed 7 --vectors 50")
            .exits(1)
            .says(words)
            .says("seed 7");
    }
    folder.write("adder.v", format!("{PORTS} endmodule"));
    folder.run("iverilog -o bench tb/adder_tb.v adder.v").exits(0);
    folder.run("vvp bench").exits(1).says("an X or a Z");
}

#[test]
fn an_illegal_code_fails_though_the_value_is_right() {
    let folder = by_hand::adder(4);
    folder.edit(
        "adder.json",
        "\"digits\": 5,\n      \"lowest\": 0,\n      \"min\": 0,\n      \"max\": 2",
        "\"digits\": 5, \"lowest\": 0, \"min\": 0, \"max\": 1",
    );
    folder.carryfree("sim adder.json --vectors 50").exits(1).says("the illegal code 'b11");
}

#[test]
fn a_failure_shows_its_operands_and_position() {
    let folder = by_hand::adder_with(4, &CELL.replace("? y[0] : x[0]", "? 1'b0 : x[0]"), |_| ());
    let run = folder.carryfree("sim adder.json --apply x=10,y=10 --waves w.vcd").exits(1);
    insta::assert_snapshot!(run.stdout, @r"
    adder: FAILED in Icarus, at vector 0 of seed 1
    z has a wrong value, first seen at position 3
      x = 0 1 0 0  ('h10)
      y = 0 1 0 0  ('h10)
      z = 0 0 0 0 0  ('h000)
    waves: w.vcd
    ");
    assert!(folder.read("w.vcd").contains("$enddefinitions"));
    folder.carryfree("sim adder.json --apply x=10,y=01 --waves w.vcd").exits(0);
    folder.carryfree("sim adder.json --waves adder.v").exits(2).says("did not write it");
    folder.carryfree("sim adder.json --apply x=100").exits(2).says("x is 8 bits");
}

#[test]
fn a_pipeline_must_keep_its_latency_and_obey_en() {
    let folder = by_hand::pipeline(6);
    folder.carryfree("sim adder.json --vectors 50").exits(0);
    folder.edit("adder.json", "\"latency\": 1", "\"latency\": 2");
    folder.carryfree("sim adder.json --vectors 50").exits(1);
    folder.edit("adder.json", "\"latency\": 2", "\"latency\": 1");
    folder.edit("adder.v", "if (en) held", "held");
    folder.carryfree("sim adder.json --vectors 50").exits(1);
    bench(&folder, "adder").exits(1);
}

#[test]
fn an_accumulator_must_obey_each_control() {
    let folder = Folder::new();
    folder.generate("acc", "--base 2 --width 8 --op accumulate --from-digits 0..1");
    let good = folder.read("acc.v");
    for (old, new) in [
        ("if (rst)", "if (rst && en)"),
        ("else if (en)", "else if (en || clear)"),
        ("clear ? ZEROS", "1'b0 ? ZEROS"),
    ] {
        folder.write("acc.v", &good);
        folder.edit("acc.v", old, new);
        folder.carryfree("sim acc.json --vectors 400").exits(1);
    }
}

#[test]
fn verilator_passes_a_pipeline_and_writes_waves() {
    let folder = by_hand::pipeline(70);
    folder
        .carryfree("sim adder.json --simulator verilator --vectors 300 --waves w.vcd")
        .exits(0)
        .says("in Verilator: 300");
    assert!(folder.read("w.vcd").contains("$enddefinitions"));
    folder.write("adder.v", "module adder; endmodule");
    folder.carryfree("sim adder.json --simulator verilator").exits(1).says("does not compile");
}

#[test]
fn verilator_fails_an_output_tied_to_x() {
    let folder = by_hand::adder(8);
    folder.write("adder.v", format!("{PORTS} assign z = 18'bx; endmodule"));
    folder.carryfree("sim adder.json --simulator verilator").exits(1).says("a wrong value");
}

#[test]
fn the_bench_runs_alone_in_verilator() {
    by_hand::pipeline(5).verilate("tb/adder_tb.v adder.v").exits(0).says("PASS");
}

#[test]
fn thousands_of_digits_and_a_single_one_both_pass() {
    for width in [1, 3, 4097] {
        by_hand::adder(width).carryfree("sim adder.json --vectors 6").exits(0);
    }
}

#[test]
fn options_stand_in_for_a_manifest() {
    let folder = Folder::new();
    folder.carryfree("sim --base -2 --digits 0..2 --method paper --width 3 --vectors 9").exits(0);
    assert!(!folder.path("rtl-out").exists());
    folder
        .carryfree("prove --base -2 --digits 0..2 --method paper --width 3 --name a --out rtl")
        .exits(0);
    folder.carryfree("sim rtl/a.json --width 4").exits(2).says("both given");
    folder.carryfree("sim").exits(2).says("no design is named");
}

#[test]
fn applied_operands_may_be_digits_and_their_results_are_shown_with_their_values() {
    let folder = Folder::new();
    let values = |options: &str, cycles: &[&str]| {
        folder.generate("m", &format!("{options} --effort quick"));
        let mut sim = folder.command("carryfree");
        sim.args(["sim", "m.json", "--json"])
            .args(cycles.iter().flat_map(|cycle| ["--apply", cycle]));
        let report = Run::of(&mut sim).exits(0).json();
        let ports =
            report["results"].as_array().unwrap().iter().flat_map(|own| own.as_array().unwrap());
        ports.map(|port| port["value"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    let golden = values("--base phi --in x,y:d3 --expr z=x*y", &["x=[1 0 1],y=[1 1]"]);
    assert_eq!(golden, "2+phi 1+phi 3+4*phi");
    folder.carryfree("sim m.json --apply x=[10],y=[1]").exits(0).says(" . 0 0 0 0 0 0 0] = ");
    assert_eq!(
        values("--in a,b:s4 --expr z=a*b --stream", &["a=f,b=3", "a=[-8],b=[7]"]),
        "-1 3 -3 -8 7 -56"
    );
    folder.carryfree("sim m.json --apply a=[8]").exits(2).says("a is from -8 to 7");
    folder.carryfree("sim m.json --apply b=-1").exits(2).says("as in \"b=[-1]\"");
    folder.carryfree("sim m.json --apply rst=1").exits(2).says("any of a, b; `sim` drives");
    assert_eq!(
        values("--in x:bcd2 --expr z:bcd3=accumulate(x) --stages 2", &["x=99", "x=[5]"]),
        "99 99 5 104"
    );
    assert_eq!(values("--base 2^16 --width 1", &["x=[-300],y=[20]"]), "-300 20 -280");
    folder.carryfree("sim m.json --apply x=1,y=2").exits(0).says("z = 3 = [0 3] = 'h");
}
