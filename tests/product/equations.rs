//! `sim`, the test bench and `synth` work from a manifest's equations, whatever its ports are.

use carryfree::Manifest;
use carryfree_generator::internal::testbench;
use serde_json::{Value, json};

use crate::support::Folder;

/// A numeral of base 2 on 0..1, which is a plain binary number.
fn numeral(name: &str, direction: &str, digits: usize, lowest: i32) -> Value {
    json!({ "name": name, "direction": direction, "digits": digits, "lowest": lowest, "min": 0, "max": 1, "weights": [1] })
}

fn word(name: &str, direction: &str) -> Value {
    json!({ "name": name, "direction": direction, "digits": 1, "lowest": 0, "word": true, "min": -8, "max": 7, "weights": [1, 2, 4, -8] })
}

/// A summand is a port's name after `+`, `-`, or `?` for the sign that `sub` gives.
fn equation(result: &str, summands: &str, wraps: bool) -> Value {
    let summand = |text: &str| {
        let sign = ["plus", "minus", "by-sub"]["+-?".find(&text[..1]).unwrap()];
        json!({ "ports": [&text[1..]], "sign": sign })
    };
    json!({ "result": [result], "summands": summands.split(' ').map(summand).collect::<Vec<_>>(), "wraps": wraps })
}

fn design(verilog: &str, keys: Value) -> Folder {
    let mut manifest = json!({
        "format": 1, "generator": "a test", "op": "add", "module": "m", "parameter": null, "files": ["m.v"],
        "testbench": "m_tb.v", "base": { "text": "2", "polynomial": [-2, 1], "root": [2.0, 0.0] },
        "window": null, "latency": 0,
    });
    manifest.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    let (folder, text) = (Folder::new(), manifest.to_string());
    folder.write("m_tb.v", testbench(&Manifest::from_json(&text).unwrap()));
    folder.write("m.json", text);
    folder.write("m.v", verilog);
    folder
}

/// The design passes `sim` and its bench. Each fault makes both fail, and `sim` names its output.
fn only_the_right_one_passes(folder: &Folder, faults: &[(&str, &str, &str)]) {
    let bench = || {
        folder.run("iverilog -o bench m_tb.v m.v").exits(0);
        folder.run("vvp bench +vectors=200")
    };
    let sim = || folder.carryfree("sim m.json --simulator icarus --vectors 300");
    sim().exits(0);
    bench().exits(0).says("PASS");
    let right = folder.read("m.v");
    for (old, new, output) in faults {
        folder.edit("m.v", old, new);
        sim().exits(1).says(&format!("{output} has a wrong value"));
        bench().exits(1).says("FAIL: a wrong value");
        folder.write("m.v", &right);
    }
}

#[test]
fn a_pipeline_has_four_inputs_and_four_outputs() {
    let verilog = "module m (input clk, sub, input [3:0] a, w, input [1:0] b, input [2:0] c,
                             output reg [5:0] s, output reg [2:0] d, output reg [3:0] v, n);
        always @(posedge clk) begin
          s <= a + 4 * b + c;
          d <= sub ? c - a : c + a;
          v <= a - w + 4 * b;
          n <= sub ? -w - c : w - c;
        end
        endmodule\n";
    let inputs = [
        numeral("a", "input", 4, 0),
        word("w", "input"),
        numeral("b", "input", 2, 2),
        numeral("c", "input", 3, 0),
    ];
    let outputs = [
        numeral("s", "output", 6, 0),
        numeral("d", "output", 3, 0),
        word("v", "output"),
        numeral("n", "output", 4, 0),
    ];
    let equations = [
        equation("s", "+a +b +c", false),
        equation("d", "+c ?a", true),
        equation("v", "+a -w +b", false),
        equation("n", "?w -c", true),
    ];
    let ports = [inputs, outputs].concat();
    let folder = design(
        verilog,
        json!({ "controls": ["clk", "sub"], "latency": 1, "ports": ports, "equations": equations }),
    );
    let faults = [
        ("4 * b + c", "2 * b + c", "s"),
        ("c - a", "a - c", "d"),
        ("a - w", "a + w", "v"),
        ("-w - c", "-w + c", "n"),
    ];
    only_the_right_one_passes(&folder, &faults);
    folder.verilate("m_tb.v m.v -Wno-lint").exits(0).says("PASS");
    for target in ["ice40", "asic"] {
        let report =
            folder.carryfree(&format!("synth m.json --target {target} --json")).exits(0).json();
        assert_eq!(report["flip_flops"], 17);
    }
    folder.carryfree("prove m.json").exits(2).says("needs a row of cells");
}

#[test]
fn an_accumulator_keeps_two_totals() {
    let verilog =
        "module m (input clk, rst, en, clear, sub, input [3:0] a, b, output reg [3:0] s, t);
        always @(posedge clk)
          if (rst) {s, t} <= 0;
          else if (en) begin
            s <= (clear ? 0 : s) + a + b;
            t <= (clear ? 0 : t) + (sub ? -b : b);
          end
        endmodule\n";
    let ports = [("a", "input"), ("b", "input"), ("s", "output"), ("t", "output")]
        .map(|(name, direction)| numeral(name, direction, 4, 0));
    let equations = [equation("s", "+a +b +s", true), equation("t", "+t ?b", true)];
    let controls = ["clk", "rst", "en", "clear", "sub"];
    let folder =
        design(verilog, json!({ "controls": controls, "ports": ports, "equations": equations }));
    only_the_right_one_passes(&folder, &[("a + b", "a", "s"), ("(clear ? 0 : t)", "t", "t")]);
}

#[test]
fn a_serial_block_gives_two_words() {
    // The digits of `s` are 0..2, so it needs no carry.
    let verilog = "module m (input clk, rst, a, b, output [1:0] s, output t);
        assign s = {a, b};
        assign t = b;
        endmodule\n";
    let mut s = numeral("s", "output", 1, 0);
    (s["max"], s["weights"]) = (json!(2), json!([1, 1]));
    let ports =
        [numeral("a", "input", 1, 0), numeral("b", "input", 1, 0), s, numeral("t", "output", 1, 0)];
    let equations = [equation("s", "+a +b", false), equation("t", "+b", false)];
    let folder = design(
        verilog,
        json!({ "controls": ["clk", "rst"], "online_delay": 0, "ports": ports, "equations": equations }),
    );
    only_the_right_one_passes(&folder, &[("{a, b}", "{a, a}", "s"), ("t = b", "t = a", "t")]);
}
