//! Designs whose cells are written here, so that tests can edit them whatever the optimiser does.

use carryfree::Manifest;
use carryfree_generator::internal::{row, testbench};
use serde_json::{Value, json};

use crate::support::Folder;

/// Base 2 on 0..2: two full adders, with the digit `middle` between them.
pub const CELL: &str = "\
module adder_cell (input wire [1:0] x, y, input wire t_lo1, c_lo1, output wire t, c, output wire [1:0] z);
  wire [2:0] middle;
  assign t = x[0] ^ x[1] ? y[0] : x[0];
  assign middle = {y[1], t_lo1, x[0] ^ x[1] ^ y[0]};
  assign c = middle[0] ^ middle[1] ? middle[2] : middle[0];
  assign z = {c_lo1, ^middle};
endmodule
";

fn manifest(width: usize) -> Value {
    let port = |name, direction, digits| {
        json!({ "name": name, "direction": direction, "digits": digits, "lowest": 0,
                "min": 0, "max": 2, "weights": [1, 1] })
    };
    let link = |name| json!({ "name": name, "bits": 1, "idle": 0, "from": [-1] });
    let wire = |name, code| json!({ "name": name, "code": code });
    let carry = |link| {
        json!([{ "zero": { "lowest": 0, "coefficients": [-2, 1] },
                 "bits": [{ "link": link, "bit": 0, "weight": 1 }] }])
    };
    json!({
        "format": 1, "generator": "a test", "op": "add", "module": "adder", "parameter": "N",
        "files": ["adder.v"], "testbench": "tb/adder_tb.v",
        "base": { "text": "2", "polynomial": [-2, 1], "root": [2.0, 0.0] },
        "controls": [], "window": { "memory": 2, "anticipation": 0 }, "latency": 0,
        "ports": [port("x", "input", width), port("y", "input", width), port("z", "output", width + 1)],
        "row": {
            "cell": "adder_cell", "below": 0, "above": 1, "links": [link("t"), link("c")],
            "codes": [{ "min": 0, "max": 2, "weights": [1, 1] }, { "min": 0, "max": 3, "weights": [1, 1, 1] }],
            "sections": [
                { "takes": [wire("x", 0), wire("y", 0)], "gives": wire("middle", 1), "carries": carry("t") },
                { "takes": [wire("middle", 1)], "gives": wire("z", 0), "carries": carry("c") },
            ],
        },
    })
}

/// A folder with `adder.json`, `adder.v` and the test bench, after `change` to the manifest.
pub fn adder_with(width: usize, cell: &str, change: impl FnOnce(&mut Value)) -> Folder {
    let (folder, mut json) = (Folder::new(), manifest(width));
    change(&mut json);
    let manifest = Manifest::from_json(&json.to_string()).unwrap();
    folder.write("adder.json", format!("{json:#}"));
    folder.write("adder.v", format!("{cell}\n{}", row(&manifest)));
    folder.write("tb/adder_tb.v", testbench(&manifest));
    folder
}

pub fn adder(width: usize) -> Folder {
    adder_with(width, CELL, |_| ())
}

/// The same adder with one register on each path, and `en`.
pub fn pipeline(width: usize) -> Folder {
    let cell = CELL.replace("(input wire [1:0] x", "(input wire clk, en, input wire [1:0] x").replace(
        "assign z = {c_lo1, ^middle};",
        "reg [1:0] held;\n  always @(posedge clk) if (en) held <= {c_lo1, ^middle};\n  assign z = held;",
    );
    adder_with(width, &cell, |json| {
        (json["latency"], json["controls"]) = (json!(1), json!(["clk", "en"]))
    })
}
