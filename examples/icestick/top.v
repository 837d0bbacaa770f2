// A stream that checks itself on a Lattice iCEstick.
//
// Packets of 64 samples go to `energy`, which sums their squares. The samples of each packet are k, k + 1, ...,
// k + 63, for k = 0, 1, 2 and so on, so each result is known. Both ends pause at random, and nothing here knows
// the block's latency. The green LED lights once 64 results were right. A red LED lights, for good, at the
// first that is not.
module top (
  input  wire clk,  // 12 MHz
  output wire green,
  output wire red
);
  // An iCE40's registers start at 0, and that is the only reset that the board has.
  reg        started = 0;
  reg        failed = 0;
  reg [15:0] noise = 0;
  always @(posedge clk) begin
    started <= 1'b1;
    noise <= {noise[14:0], ~(noise[15] ^ noise[14] ^ noise[12] ^ noise[3])};
  end

  // The source.
  reg        in_valid = 0;
  reg [11:0] sent = 0;
  wire       in_ready;
  wire [6:0] sample = sent[11:6] + sent[5:0];
  always @(posedge clk) if (started) begin
    if (in_valid && in_ready) sent <= sent + 1'b1;
    if (!in_valid || in_ready) in_valid <= |noise[2:0];
  end

  wire        out_valid;
  wire        out_ready = &noise[12:8];
  wire [19:0] total;
  energy u_energy (
    .clk(clk), .rst(!started),
    .in_valid(in_valid), .in_ready(in_ready), .in_last(&sent[5:0]), .x(sample),
    .out_valid(out_valid), .out_ready(out_ready), .z(total)
  );

  // The sink. From one packet to the next, the sum grows by (k + 64)^2 - k^2.
  reg  [5:0] k = 0;
  reg [19:0] growth = 0;
  reg        done = 0;
  always @(posedge clk) if (started && out_valid && out_ready) begin
    if (total != 20'd85344 + growth) failed <= 1'b1;
    if (&k) done <= 1'b1;
    growth <= &k ? 20'd0 : growth + {k, 7'd0} + 20'd4096;
    k <= k + 1'b1;
  end

  assign green = done && !failed;
  assign red = failed;
endmodule
