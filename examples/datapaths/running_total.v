// Binary samples in, a 256-bit total out. Only the read-out has a carry chain; the loop is one cell deep.
//
// $ carryfree generate --base 2 --op from-binary --bits 32 --width 256 --name widen --out .
// $ carryfree generate --base 2 --op accumulate --width 256 --name gather --out .
// $ carryfree generate --base 2 --op to-binary --wrap --width 256 --name read_out --out .
module running_total;
  reg clk = 0, rst = 1, reading = 0;
  reg signed [31:0] sample = 0;
  reg signed [255:0] expected = 0;
  wire [511:0] digits, total;
  wire [255:0] word;

  widen u_widen (.x(sample), .z(digits));
  gather u_gather (.clk(clk), .rst(rst), .en(1'b1), .clear(1'b0), .x(digits), .z(total));
  read_out u_read_out (.x(reading ? total : 512'd0), .z(word));

  integer cycle;
  initial begin
    for (cycle = 0; cycle <= 10000; cycle = cycle + 1) begin
      #1 clk = 1;
      if (!rst) expected = expected + {{224{sample[31]}}, sample};
      #1 clk = 0;
      rst = 0;
      sample = sample * 1664525 + 1013904223;
    end
    reading = 1;
    #1 if (word !== expected) $fatal(1, "the total is %h, not %h", word, expected);
    $display("total = %0d", expected);
    $finish;
  end
endmodule
