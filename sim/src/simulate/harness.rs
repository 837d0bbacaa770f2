//! The Verilog around a design: all inputs in one vector and all outputs in another, which pass
//! through files, one line a cycle.

use carryfree_generator::{Manifest, Port};

use crate::cycle::{Bits, Cycle, width_of};
use crate::referee::Reading;

/// Verilator gives a port of more than 64 bits one C++ type, whatever its width.
const LEAST_BITS: usize = 96;

pub const HARNESS: &str = "carryfree__harness";
pub const DRIVER: &str = "carryfree__driver";

fn controls(manifest: &Manifest) -> impl Iterator<Item = &String> {
    manifest.controls.iter().filter(|name| *name != "clk")
}

fn widths(manifest: &Manifest) -> [usize; 2] {
    let inputs = manifest.inputs().map(Port::bits).sum::<usize>() + controls(manifest).count();
    [inputs, manifest.outputs().map(Port::bits).sum::<usize>() + 1].map(|bits| bits.max(LEAST_BITS))
}

/// Only a width that the user asked for is set, so a netlist without the parameter runs too.
pub fn harness(manifest: &Manifest, set_width: bool) -> String {
    let mut pins = Vec::new();
    let mut connect = |vector: &str, ports: Vec<(&String, usize)>| {
        ports.into_iter().fold(0, |start, (name, bits)| {
            pins.push(format!("    .{name}({vector}[{start} +: {bits}])"));
            start + bits
        })
    };
    let operands = manifest.inputs().map(|port| (&port.name, port.bits()));
    connect("stimulus", operands.chain(controls(manifest).map(|name| (name, 1))).collect());
    let used =
        connect("response", manifest.outputs().map(|port| (&port.name, port.bits())).collect());
    pins.extend(manifest.has_control("clk").then(|| "    .clk(clk)".to_owned()));
    let parameter = manifest.parameter.as_ref().filter(|_| set_width);
    let parameter = parameter.map(|name| format!(" #(.{name}({}))", width_of(manifest)));
    let [inputs, outputs] = widths(manifest).map(|bits| bits - 1);
    format!(
        "module {HARNESS} (
  input wire clk,
  input wire [{inputs}:0] stimulus,
  output wire [{outputs}:0] response
);
  assign response[{outputs}:{used}] = 0;
  {}{} dut (
{}
  );
endmodule
",
        manifest.module,
        parameter.unwrap_or_default(),
        pins.join(",\n")
    )
}

/// For Icarus. A response with an X or a Z is written bit by bit, after a `?`.
pub fn driver(manifest: &Manifest, waves: bool) -> String {
    let [inputs, outputs] = widths(manifest).map(|bits| bits - 1);
    let dump = if waves { "$dumpfile(\"waves.vcd\"); $dumpvars(0, harness.dut);" } else { "" };
    format!(
        r#"module {DRIVER};
  reg clk = 0;
  reg [{inputs}:0] stimulus;
  wire [{outputs}:0] response;
  integer from, to;

  {HARNESS} harness (.clk(clk), .stimulus(stimulus), .response(response));

  initial begin
    from = $fopen("stimulus.hex", "r");
    to = $fopen("response.hex", "w");
    {dump}
    while ($fscanf(from, "%h", stimulus) == 1) begin
      #5;
      if (^response === 1'bx) $fdisplay(to, "?%b", response);
      else $fdisplay(to, "%h", response);
      clk = 1;
      #5 clk = 0;
    end
    $fclose(to);
    $finish;
  end
endmodule
"#
    )
}

pub fn stimulus(manifest: &Manifest, cycles: &[Cycle]) -> String {
    let mut text = String::new();
    for cycle in cycles {
        let mut bits = Bits::default();
        manifest
            .inputs()
            .zip(&cycle.operands)
            .for_each(|(port, codes)| bits.push_port(port, codes));
        controls(manifest).for_each(|name| bits.push(cycle.control(name).into(), 1));
        bits.write_hex(&mut text);
        text.push('\n');
    }
    text
}

/// `None` for a line that was cut short.
pub fn reading(manifest: &Manifest, line: &str) -> Option<Reading> {
    if let Some(bits) = line.strip_prefix('?') {
        return bits
            .bytes()
            .rev()
            .position(|bit| !matches!(bit, b'0' | b'1'))
            .map(Reading::Unknown);
    }
    let bits = Bits::from_hex(line).filter(|_| 4 * line.len() >= widths(manifest)[1])?;
    let mut start = 0;
    let read = |port: &Port| {
        start += port.bits();
        bits.port(port, start - port.bits())
    };
    Some(Reading::Known(manifest.outputs().map(read).collect()))
}
