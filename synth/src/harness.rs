//! The Verilog that puts a block between registers. Operands shift in through one pin, and results are
//! folded into another.

use crate::block::Block;
use crate::target::Device;

pub const HARNESS: &str = "carryfree__harness";
const LUT_INPUTS: usize = 4;

/// Gives each port its bits of a vector, and returns how many that has.
fn connect(pins: &mut Vec<String>, vector: &str, ports: &[(String, usize)]) -> usize {
    ports.iter().fold(0, |start, (name, bits)| {
        pins.push(format!("    .{name}({vector}[{start} +: {bits}])"));
        start + bits
    })
}

/// Every input but the clock comes from a register, and every output goes into one. Also gives the logic
/// cells that the harness itself takes.
pub fn around_whole(block: &Block, device: &Device) -> (String, u64) {
    let mut pins = Vec::from_iter(block.is_clocked().then(|| "    .clk(clk)".to_owned()));
    let switches = block.switches().map(|name| (name.to_owned(), 1));
    let inputs = connect(&mut pins, "i", &Vec::from_iter(switches.chain(block.inputs.clone())));
    let mut bits = connect(&mut pins, "r", &block.results());
    let mut text = format!(
        "module {HARNESS} (input wire clk, input wire din, output wire dout);
  // The XOR keeps the design's own registers from being merged with these.
  (* keep *) reg [{}:0] i;
  always @(posedge clk) i <= i ^ {{i, din}};

  wire [{top}:0] r;
  {} dut (
{}
  );

  // Kept, since equal results would cancel in the folds.
  (* keep *) reg [{top}:0] f0;
  always @(posedge clk) f0 <= r;
",
        inputs - 1,
        block.top,
        pins.join(",\n"),
        top = bits - 1,
    );
    let (mut luts, mut bare_registers, mut level) = (inputs, bits, 0);
    while bits > 1 {
        let fold = |low: usize| format!("^f{level}[{}:{low}]", bits.min(low + LUT_INPUTS) - 1);
        let folds: Vec<_> = (0..bits).step_by(LUT_INPUTS).map(fold).collect();
        let lone = usize::from(bits % LUT_INPUTS == 1);
        (level, bits) = (level + 1, folds.len());
        (luts, bare_registers) = (luts + bits - lone, bare_registers + lone);
        text += &format!(
            "  reg [{}:0] f{level};\n  always @(posedge clk) f{level} <= {{\n    {}\n  }};\n",
            bits - 1,
            folds.join(",\n    ")
        );
    }
    let cells = luts + if device.register_takes_cell { bare_registers } else { 0 };
    (format!("{text}  assign dout = f{level};\nendmodule\n"), cells as u64)
}

/// Controls come straight from pins. Every result bit enters a chain of XORs, one LUT to a stage, so no
/// logic is unused and the harness is no deeper than any design.
pub fn around_datapath(block: &Block) -> String {
    let mut pins: Vec<_> =
        block.controls.iter().map(|name| format!("    .{name}({name})")).collect();
    let inputs = connect(&mut pins, "operands", &block.inputs);
    let outputs = connect(&mut pins, "result", &block.results());
    let switches: String =
        block.switches().map(|name| format!("  input  wire {name},\n")).collect();
    let held = match block.is_registered {
        true => "wire [3*STAGES-1:0] held = result;",
        false => "reg [3*STAGES-1:0] held;\n  always @(posedge clk) held <= result;",
    };
    format!(
        "module {HARNESS} (
  input  wire clk,
{switches}  input  wire din,
  output wire dout
);
  localparam integer STAGES = {};

  reg [{}:0] operands;
  wire [{}:0] result;
  {held}
  reg [STAGES-1:0] chain;
  wire [STAGES-1:0] folded;

  genvar k;
  for (k = 0; k < STAGES; k = k + 1) begin : g_fold
    assign folded[k] = ^held[3*k +: 3];
  end

  always @(posedge clk) begin
    operands <= {{operands, din}};
    chain <= (chain << 1) ^ folded;
  end
  assign dout = chain[STAGES-1];

  (* keep_hierarchy *)
  {} dut (
{}
  );
endmodule
",
        outputs.div_ceil(3),
        inputs - 1,
        outputs - 1,
        block.top,
        pins.join(",\n")
    )
}
