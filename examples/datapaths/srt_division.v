// A radix-2 SRT divider: the quotient and the remainder of x * 2^32 by d, where d has its top bit set and x is
// below d. The residual stays in the digits -1..1, and between -d and d. Its top four digits are enough to
// choose the quotient's next digit, so a cycle takes no longer for a wider divider.
//
// $ carryfree generate --in x:u32 --expr "r:d34 = x" --name load --out .
// $ carryfree generate --in r:d34 --in d:u32 --expr "let top = r[33:30]; q:d1 = top > 0 ? 1 : top < 0 ? -1 : 0; next:d34 = fit(2*r - q*d)" --name step --out .
// $ carryfree generate --in q:d32 --in r:d34 --in d:u32 --expr "quotient:u32 = fit(q - (r < 0)); remainder:u32 = fit(r < 0 ? r + d : r)" --name finish --out .
module divider (
  input  wire        clk,
  input  wire        start,
  input  wire [31:0] x,
  input  wire [31:0] d,  // held until done
  output wire        done,
  output wire [31:0] quotient,
  output wire [31:0] remainder
);
  reg  [31:0] busy;
  reg  [63:0] digits;
  reg  [67:0] residual;
  wire [67:0] first, next;
  wire [1:0]  digit;

  load u_load (.x(x), .r(first));
  step u_step (.r(residual), .d(d), .q(digit), .next(next));
  finish u_finish (.q(digits), .r(residual), .d(d), .quotient(quotient), .remainder(remainder));

  assign done = !busy[0];
  always @(posedge clk)
    if (start) {busy, residual} <= {~32'd0, first};
    else if (!done) {busy, residual, digits} <= {busy >> 1, next, digits[61:0], digit};
endmodule

module srt_division;
  reg clk = 0, start = 0;
  reg [31:0] x, d, random = 1;
  wire [31:0] quotient, remainder;
  wire done;

  divider dut (.clk(clk), .start(start), .x(x), .d(d), .done(done), .quotient(quotient), .remainder(remainder));

  integer turn;
  initial begin
    for (turn = 0; turn < 300; turn = turn + 1) begin
      random = random * 1664525 + 1013904223;
      d = turn % 5 == 0 ? 32'h80000000 : turn % 5 == 1 ? 32'hffffffff : random | 32'h80000000;
      random = random * 1664525 + 1013904223;
      x = turn % 7 == 0 ? d - 1 : turn % 7 == 1 ? random >> 30 : random % d;
      for (start = 1; start || !done; start = 0) begin
        #1 clk = 1;
        #1 clk = 0;
      end
      #1 if ({32'd0, quotient} !== {x, 32'd0} / {32'd0, d} || {32'd0, remainder} !== {x, 32'd0} % {32'd0, d})
        $fatal(1, "%h / %h gave %h, and left %h", x, d, quotient, remainder);
    end
    $display("%0d quotients are right; the last = %h", turn, quotient);
    $finish;
  end
endmodule
