// A carry-free accumulator that checks itself on a Lattice iCEstick.
//
// Each cycle, one pseudo-random sample goes to the accumulator and to a plain binary one. The green
// LED lights once 1,024 totals have agreed. A red LED lights, for good, at the first that does not.
module top (
  input  wire clk,  // 12 MHz
  output wire green,
  output wire red
);
  // An iCE40's registers start at 0, and that is the only reset that the board has.
  reg [10:0] cycles = 0;
  reg        failed = 0;
  wire       rst = cycles == 0;

  reg [31:0] sample = 0;
  reg [31:0] expected;
  wire [63:0] digits;
  wire [31:0] total;

  accumulator u_accumulator (.clk(clk), .rst(rst), .en(1'b1), .clear(1'b0), .x(sample), .z(digits));
  reader u_reader (.x(digits), .z(total));

  always @(posedge clk) begin
    sample <= {sample[30:0], ~(sample[31] ^ sample[21] ^ sample[1] ^ sample[0])};
    expected <= rst ? 32'd0 : expected + sample;
    if (!cycles[10]) cycles <= cycles + 1'b1;
    if (!rst && total != expected) failed <= 1'b1;
  end

  assign green = cycles[10] && !failed;
  assign red = failed;
endmodule
