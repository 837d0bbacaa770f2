// What an FPGA designer writes without a generator. Measured by bench/fmax.py.

// A running total, shown in binary every cycle.
module plain_total #(parameter integer N = 64) (input clk, rst, en, clear, input [N-1:0] x, output reg [N-1:0] z);
  always @(posedge clk) if (rst) z <= 0; else if (en) z <= clear ? x : z + x;
endmodule

// The same in segments of S bits, each one cycle behind the one below. Latency N/S.
module skewed_total #(parameter integer N = 64, S = 16) (input clk, rst, en, clear, input [N-1:0] x, output [N-1:0] z);
  localparam integer K = N / S;
  reg [K-1:0] rsts, ens, clears;
  wire [K:0] r = {rsts, rst}, e = {ens, en}, l = {clears, clear};
  wire [K:0] carry;
  always @(posedge clk) {rsts, ens, clears} <= {r[K-1:0], e[K-1:0], l[K-1:0]};
  assign carry[0] = 0;
  genvar j;
  for (j = 0; j < K; j = j + 1) begin : segment
    reg [N-1:0] early, late;
    reg [S:0] sum;
    wire [N+S-1:0] xs = {early, x[S*j+:S]}, zs = {late, sum[S-1:0]};
    always @(posedge clk) begin
      {early, late} <= {xs[N-1:0], zs[N-1:0]};
      if (r[j]) sum <= 0;
      else if (e[j]) sum <= l[j] ? {1'b0, xs[S*j+:S]} : {1'b0, sum[S-1:0]} + xs[S*j+:S] + carry[j];
    end
    assign carry[j+1] = sum[S], z[S*j+:S] = zs[S*(K-1-j)+:S];
  end
endmodule

// Multiply and accumulate, with a register after the product. Latency 2.
module plain_mac (input clk, rst, en, clear, input signed [15:0] a, b, output reg signed [39:0] z);
  reg signed [31:0] p;
  reg r, e, l;
  always @(posedge clk) begin
    p <= a * b;
    {r, e, l} <= {rst, en, clear};
    if (r) z <= 0; else if (e) z <= l ? p : z + p;
  end
endmodule

// A symmetric filter's sum, with a register after every adder. Latency 5.
module piped_fir (input clk, input signed [11:0] x0, x1, x2, x3, x4, x5, x6, x7, output reg signed [20:0] z);
  reg signed [12:0] p0, p1, p2, p3, q1, q2;
  reg signed [14:0] m3;
  reg signed [15:0] m3_late;
  reg signed [16:0] m10, m11, m7;
  reg signed [18:0] m36, m37, low;
  reg signed [20:0] m105, high;
  always @(posedge clk) begin
    p0 <= x0 + x7; p1 <= x1 + x6; p2 <= x2 + x5; p3 <= x3 + x4;
    m3 <= (p0 <<< 1) + p0; m10 <= (p1 <<< 3) + (p1 <<< 1); m36 <= (p2 <<< 5) + (p2 <<< 2); m7 <= (p3 <<< 3) - p3;
    q1 <= p1; q2 <= p2;
    m3_late <= m3; m11 <= m10 + q1; m37 <= m36 + q2; m105 <= (m7 <<< 4) - m7;
    low <= m11 - m3_late; high <= m105 - m37;
    z <= low + high;
  end
endmodule
