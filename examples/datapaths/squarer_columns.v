// 64 partial products of 17-bit limbs in base 2^16, summed as a VDF squarer sums them: each column
// alone, and then one carry to the next limb.
//
// $ carryfree generate --base 2^16 --digits 0..2^17-1 --op sum --operands 64 --width 4 --name columns --out .
module squarer_columns;
  reg [68*64-1:0] x, next;
  wire [84:0] z;

  columns u_columns (
    .x0(x[68*0 +: 68]), .x1(x[68*1 +: 68]), .x2(x[68*2 +: 68]), .x3(x[68*3 +: 68]),
    .x4(x[68*4 +: 68]), .x5(x[68*5 +: 68]), .x6(x[68*6 +: 68]), .x7(x[68*7 +: 68]),
    .x8(x[68*8 +: 68]), .x9(x[68*9 +: 68]), .x10(x[68*10 +: 68]), .x11(x[68*11 +: 68]),
    .x12(x[68*12 +: 68]), .x13(x[68*13 +: 68]), .x14(x[68*14 +: 68]), .x15(x[68*15 +: 68]),
    .x16(x[68*16 +: 68]), .x17(x[68*17 +: 68]), .x18(x[68*18 +: 68]), .x19(x[68*19 +: 68]),
    .x20(x[68*20 +: 68]), .x21(x[68*21 +: 68]), .x22(x[68*22 +: 68]), .x23(x[68*23 +: 68]),
    .x24(x[68*24 +: 68]), .x25(x[68*25 +: 68]), .x26(x[68*26 +: 68]), .x27(x[68*27 +: 68]),
    .x28(x[68*28 +: 68]), .x29(x[68*29 +: 68]), .x30(x[68*30 +: 68]), .x31(x[68*31 +: 68]),
    .x32(x[68*32 +: 68]), .x33(x[68*33 +: 68]), .x34(x[68*34 +: 68]), .x35(x[68*35 +: 68]),
    .x36(x[68*36 +: 68]), .x37(x[68*37 +: 68]), .x38(x[68*38 +: 68]), .x39(x[68*39 +: 68]),
    .x40(x[68*40 +: 68]), .x41(x[68*41 +: 68]), .x42(x[68*42 +: 68]), .x43(x[68*43 +: 68]),
    .x44(x[68*44 +: 68]), .x45(x[68*45 +: 68]), .x46(x[68*46 +: 68]), .x47(x[68*47 +: 68]),
    .x48(x[68*48 +: 68]), .x49(x[68*49 +: 68]), .x50(x[68*50 +: 68]), .x51(x[68*51 +: 68]),
    .x52(x[68*52 +: 68]), .x53(x[68*53 +: 68]), .x54(x[68*54 +: 68]), .x55(x[68*55 +: 68]),
    .x56(x[68*56 +: 68]), .x57(x[68*57 +: 68]), .x58(x[68*58 +: 68]), .x59(x[68*59 +: 68]),
    .x60(x[68*60 +: 68]), .x61(x[68*61 +: 68]), .x62(x[68*62 +: 68]), .x63(x[68*63 +: 68]),
    .z(z)
  );

  function [95:0] value(input [84:0] limbs);
    integer j;
    begin
      value = 0;
      for (j = 0; j < 5; j = j + 1) value = value + ({79'd0, limbs[17*j +: 17]} << (16 * j));
    end
  endfunction

  reg [67:0] noise = 0;
  reg [95:0] expected;
  integer round, k;
  initial begin
    for (round = 0; round < 40; round = round + 1) begin
      expected = 0;
      for (k = 0; k < 64; k = k + 1) begin
        noise = noise * 68'h5851F42D4C957F2D + 68'h14057B7EF767814F;
        next[68*k +: 68] = round == 0 ? ~68'd0 : noise;
        expected = expected + value({17'd0, next[68*k +: 68]});
      end
      x = next;
      #1 if (value(z) !== expected) $fatal(1, "round %0d gives %h, not %h", round, value(z), expected);
    end
    $display("total = %0d", expected);
    $finish;
  end
endmodule
