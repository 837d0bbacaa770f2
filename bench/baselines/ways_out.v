// Ways into and out of a redundant system, as we would write them by hand. Numerals have our default codes.

// Base 2 on -1..1, with the weights 1 and -1.
module to_binary_2 (input [127:0] x, output [64:0] z);
  wire [63:0] plus, minus;
  genvar j;
  for (j = 0; j < 64; j = j + 1) begin : digit
    assign plus[j] = x[2*j], minus[j] = x[2*j+1];
  end
  assign z = plus - minus;
endmodule

// Base 10 on -5..5, with the weights 1, -1, 2, -4 and 8. Neighbours are joined in a tree.
module to_binary_10 (input [79:0] x, output [53:0] z);
  genvar j;
  for (j = 0; j < 16; j = j + 1) begin : one
    wire [4:0] d = x[5*j+:5];
    wire signed [3:0] v = d[0] - d[1] + 2 * d[2] - 4 * d[3] + 8 * d[4];
  end
  for (j = 0; j < 8; j = j + 1) begin : two
    wire signed [6:0] v = 10 * one[2*j+1].v + one[2*j].v;
  end
  for (j = 0; j < 4; j = j + 1) begin : four
    wire signed [13:0] v = 100 * two[2*j+1].v + two[2*j].v;
  end
  for (j = 0; j < 2; j = j + 1) begin : eight
    wire signed [26:0] v = 10000 * four[2*j+1].v + four[2*j].v;
  end
  assign z = 100000000 * eight[1].v + eight[0].v;
endmodule

// Shift and add 3, after a bias. Each digit is its four bits less 5; spelling it in our code is left out.
module from_binary_10 (input signed [31:0] x, output reg [39:0] z);
  wire [32:0] biased = x + 34'sd5555555555;
  integer i, j;
  always @* begin
    z = 0;
    for (i = 32; i >= 0; i = i - 1) begin
      for (j = 0; j < 10; j = j + 1) if (z[4*j+:4] > 4) z[4*j+:4] = z[4*j+:4] + 4'd3;
      z = {z[38:0], biased[i]};
    end
  end
endmodule

// The highest digit that is not 0 decides.
module sign_2 (input [127:0] x, output negative, zero);
  wire [127:1] less, same;
  genvar j;
  for (j = 0; j < 64; j = j + 1) begin : digit
    assign less[64+j] = x[2*j+1] & ~x[2*j], same[64+j] = x[2*j+1] == x[2*j];
  end
  for (j = 1; j < 64; j = j + 1) begin : node
    assign less[j] = less[2*j+1] | same[2*j+1] & less[2*j], same[j] = same[2*j+1] & same[2*j];
  end
  assign negative = less[1], zero = same[1];
endmodule

// Sixteen totals below 19 become BCD, by a Kogge-Stone network over whole digits.
module decimal_carries (input [79:0] totals, output [63:0] z);
  wire [79:0] g, p;
  wire [16:0] carry = {g[64+:16], 1'b0};
  genvar j, k;
  for (j = 0; j < 16; j = j + 1) begin : digit
    wire [4:0] s = totals[5*j+:5];
    assign g[j] = s[4] | s[3] & (s[2] | s[1]), p[j] = s[3] & s[0];
    wire [3:0] low = g[j] ? s + 4'd6 : s;
    assign z[4*j+:4] = !carry[j] ? low : low[3] & low[0] ? 4'd0 : low + 4'd1;
    for (k = 0; k < 4; k = k + 1) begin : level
      localparam integer AT = 16 * k + j, FROM = j < 2 ** k ? AT : AT - 2 ** k;
      assign g[AT+16] = g[AT] | p[AT] & g[FROM], p[AT+16] = p[AT] & p[FROM];
    end
  end
endmodule

// Base 10 on 0..10, with the weights 1, 1, 2, 4 and 8.
module to_bcd (input [79:0] x, output [63:0] z);
  wire [79:0] totals;
  genvar j;
  for (j = 0; j < 16; j = j + 1) begin : digit
    assign totals[5*j+:5] = {1'b0, x[5*j+1+:4] + x[5*j]};
  end
  decimal_carries carries (totals, z);
endmodule

module bcd_add (input [63:0] a, b, output [63:0] z);
  wire [79:0] totals;
  genvar j;
  for (j = 0; j < 16; j = j + 1) begin : digit
    assign totals[5*j+:5] = a[4*j+:4] + b[4*j+:4];
  end
  decimal_carries carries (totals, z);
endmodule

// Two rows of full adders.
module montgomery (input [131:0] acc, input ai, input [63:0] b, m, output [131:0] next);
  wire [66:0] s0, c0;
  wire [66:0] times_b = ai ? b : 0;
  wire [66:0] s1 = s0 ^ c0 ^ times_b, c1 = (s0 & c0 | (s0 ^ c0) & times_b) << 1;
  wire [66:0] times_m = s1[0] ? m : 0;
  wire [66:0] s2 = s1 ^ c1 ^ times_m, c2 = (s1 & c1 | (s1 ^ c1) & times_m) << 1;
  assign s0[66] = 0, c0[66] = 0;
  genvar j;
  for (j = 0; j < 66; j = j + 1) begin : digit
    assign s0[j] = acc[2*j], c0[j] = acc[2*j+1];
    assign next[2*j+:2] = {c2[j+1], s2[j+1]};
  end
endmodule
