// 64 partial products of 17-bit limbs in base 2^16, summed as a VDF squarer sums them: each column
// alone, and then one carry to the next limb.
//
// $ carryfree generate --base 2^16 --digits 0..2^17-1 --op sum --operands 64 --width 4 --name columns --out .
module squarer_columns;
  reg [67:0] x [0:63];
  wire [84:0] z;

  columns u_columns (
    .x0(x[0]), .x1(x[1]), .x2(x[2]), .x3(x[3]), .x4(x[4]), .x5(x[5]),
    .x6(x[6]), .x7(x[7]), .x8(x[8]), .x9(x[9]), .x10(x[10]), .x11(x[11]),
    .x12(x[12]), .x13(x[13]), .x14(x[14]), .x15(x[15]), .x16(x[16]), .x17(x[17]),
    .x18(x[18]), .x19(x[19]), .x20(x[20]), .x21(x[21]), .x22(x[22]), .x23(x[23]),
    .x24(x[24]), .x25(x[25]), .x26(x[26]), .x27(x[27]), .x28(x[28]), .x29(x[29]),
    .x30(x[30]), .x31(x[31]), .x32(x[32]), .x33(x[33]), .x34(x[34]), .x35(x[35]),
    .x36(x[36]), .x37(x[37]), .x38(x[38]), .x39(x[39]), .x40(x[40]), .x41(x[41]),
    .x42(x[42]), .x43(x[43]), .x44(x[44]), .x45(x[45]), .x46(x[46]), .x47(x[47]),
    .x48(x[48]), .x49(x[49]), .x50(x[50]), .x51(x[51]), .x52(x[52]), .x53(x[53]),
    .x54(x[54]), .x55(x[55]), .x56(x[56]), .x57(x[57]), .x58(x[58]), .x59(x[59]),
    .x60(x[60]), .x61(x[61]), .x62(x[62]), .x63(x[63]),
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
    for (round = 0; round < 200; round = round + 1) begin
      expected = 0;
      for (k = 0; k < 64; k = k + 1) begin
        noise = noise * 68'h5851F42D4C957F2D + 68'h14057B7EF767814F;
        x[k] = round == 0 ? ~68'd0 : noise;
        expected = expected + value({17'd0, x[k]});
      end
      #1 if (value(z) !== expected) $fatal(1, "round %0d gives %h, not %h", round, value(z), expected);
    end
    $display("total = %0d", expected);
    $finish;
  end
endmodule
