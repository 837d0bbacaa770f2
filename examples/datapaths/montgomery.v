// A 256-bit Montgomery multiplier: z = a*b / 2^256 modulo an odd m, for a and b below m. It takes one bit of a
// in each cycle. The total stays in carry-save and below 2m, so no carry runs in the loop.
//
// $ carryfree generate --digits 0..2 --in total:d257 --in a:u1 --in b,m:u256 --expr "let q:u1 = wrap(total + a*b); next:d257 = fit((total + a*b + q*m) >> 1)" --name step --out .
// $ carryfree generate --digits 0..2 --in total:d257 --in m:u256 --expr "z:u256 = fit(total < m ? total : total - m)" --name reduce --out .
module multiplier (
  input  wire         clk,
  input  wire         start,
  input  wire [255:0] a,
  input  wire [255:0] b,  // b and m are held until done
  input  wire [255:0] m,
  output wire         done,
  output wire [255:0] z
);
  reg  [256:0] rest;  // the bits of a that are left, under a leading 1
  reg  [513:0] total;
  wire [513:0] next;

  step u_step (.total(total), .a(rest[0]), .b(b), .m(m), .next(next));
  reduce u_reduce (.total(total), .m(m), .z(z));

  assign done = rest == 1;
  always @(posedge clk)
    if (start) {rest, total} <= {1'b1, a, 514'd0};
    else if (!done) {rest, total} <= {rest >> 1, next};
endmodule

module montgomery;
  reg clk = 0, start = 0;
  reg [255:0] a, b, m, random = 1;
  wire [255:0] z;
  wire done;

  multiplier dut (.clk(clk), .start(start), .a(a), .b(b), .m(m), .done(done), .z(z));

  // (2*high + low) modulo m, for both below m.
  function [255:0] shifted(input [255:0] high, input [255:0] low);
    reg [257:0] sum;
    begin
      sum = {1'b0, high, 1'b0} + {2'b0, low};
      repeat (2) if (sum >= {2'b0, m}) sum = sum - {2'b0, m};
      shifted = sum[255:0];
    end
  endfunction

  task roll;
    repeat (8) random = {random[223:0], random[31:0] * 32'd1664525 + 32'd1013904223};
  endtask

  reg [255:0] product, scaled;
  integer turn, k;
  initial begin
    for (turn = 0; turn < 4; turn = turn + 1) begin
      roll;
      m = turn == 0 ? ~256'd0 : random | {1'b1, 254'd0, 1'b1};
      roll;
      a = turn < 2 ? m - 1 : shifted(0, random);
      roll;
      b = turn < 2 ? m - 1 : shifted(0, random);
      for (start = 1; start || !done; start = 0) begin
        #1 clk = 1;
        #1 clk = 0;
      end
      #1 {product, scaled} = {256'd0, z};
      for (k = 255; k >= 0; k = k - 1) {product, scaled} = {shifted(product, a[k] ? b : 0), shifted(scaled, 0)};
      if (z >= m || scaled !== product) $fatal(1, "%h * %h modulo %h gave %h", a, b, m, z);
    end
    $display("%0d products are right; the last = %h", turn, z);
    $finish;
  end
endmodule
