// Complex samples summed in base -1+i, where one numeral holds both parts. B^64 is 2^32.
//
// $ carryfree generate --base -1+i --op from-binary --bits 12 --width 64 --name merge --out .
// $ carryfree generate --base -1+i --op accumulate --width 64 --name gather --out .
// $ carryfree generate --base -1+i --op to-binary --wrap --width 64 --name part --out .
module complex_total;
  reg clk = 0, rst = 1, reading = 0;
  reg [31:0] noise = 0;
  wire [11:0] re = noise[31:20], im = noise[19:8];
  reg signed [31:0] expected_re = 0, expected_im = 0;
  wire [191:0] digits, total;
  wire [31:0] total_re, total_im;

  merge u_merge (.x_re(re), .x_im(im), .z(digits));
  gather u_gather (.clk(clk), .rst(rst), .en(1'b1), .clear(1'b0), .x(digits), .z(total));
  part u_part (.x(reading ? total : 192'd0), .z_re(total_re), .z_im(total_im));

  integer cycle;
  initial begin
    for (cycle = 0; cycle <= 1000; cycle = cycle + 1) begin
      #1 clk = 1;
      if (!rst) expected_re = expected_re + {{20{re[11]}}, re};
      if (!rst) expected_im = expected_im + {{20{im[11]}}, im};
      #1 clk = 0;
      rst = 0;
      noise = noise * 1664525 + 1013904223;
    end
    reading = 1;
    #1 if ({total_re, total_im} !== {expected_re, expected_im}) $fatal(1, "the total is wrong");
    $display("total = %0d + %0d i", expected_re, expected_im);
    $finish;
  end
endmodule
