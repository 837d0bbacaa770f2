// Adds or subtracts two numbers of 34 BCD digits, as many as decimal128 has, and gives a sign and a magnitude.
// A result comes two cycles after its operands.
//
// $ carryfree generate --in a,b:bcd34 --in subtract:u1 --expr "let t = subtract ? a - b : a + b; z:bcd35 = abs(t); negative = t < 0" --stages 2 --name add_subtract --out .
module decimal_sum;
  reg clk = 0, subtract;
  reg [135:0] a, b;
  reg [31:0] random = 1;
  wire [139:0] z;
  wire negative;

  add_subtract dut (.clk(clk), .a(a), .b(b), .subtract(subtract), .z(z), .negative(negative));

  // Beyond any sum, if a digit is no decimal one.
  function [127:0] value(input [139:0] digits);
    integer k;
    begin
      value = 0;
      for (k = 34; k >= 0; k = k - 1) value = value * 10 + {124'd0, digits[4*k +: 4]};
      for (k = 34; k >= 0; k = k - 1) if (digits[4*k +: 4] > 9) value = 128'd1 << 126;
    end
  endfunction

  reg [127:0] wanted, earlier;
  reg [3:0] one, other;
  integer turn, k;
  initial begin
    for (turn = 0; turn <= 240; turn = turn + 1) begin
      // Long runs of equal digits, or of digits that add up to 9, make a borrow or a carry go far.
      for (k = 0; k < 34; k = k + 1) begin
        random = random * 1664525 + 1013904223;
        one = random[31:28] % 10;
        other = turn % 3 == 0 || random[23:19] == 0 ? random[27:24] % 10 : turn % 3 == 1 ? one : 9 - one;
        {a, b} = {one, a[135:4], other, b[135:4]};
      end
      subtract = random[16];
      earlier = wanted;
      wanted = subtract ? value({4'd0, a}) - value({4'd0, b}) : value({4'd0, a}) + value({4'd0, b});
      #1 clk = 1;
      #1 clk = 0;
      if (turn > 0 && (negative !== earlier[127] || value(z) !== (earlier[127] ? -earlier : earlier)))
        $fatal(1, "%0d came out as %h, with the sign %b", $signed(earlier), z, negative);
    end
    $display("%0d sums are right; the last = %h", turn - 1, z);
    $finish;
  end
endmodule
