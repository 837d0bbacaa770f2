// A self-checking test bench, written by carryfree 0.2.0. It exits non-zero on a fault.
//
//   $ iverilog -o bench tb/mac_tb.v mac.v && vvp bench
//   $ verilator --binary -o bench tb/mac_tb.v mac.v && obj_dir/bench
//
// Either takes +vectors=COUNT and +seed=NUMBER, in decimal or after 0x in hexadecimal. Results are
// judged by their value, exactly.

// verilator lint_save
// verilator lint_off TIMESCALEMOD
// Verilog's own widening and narrowing is meant wherever it occurs here.
// verilator lint_off WIDTH
// verilator lint_off UNUSED
module mac_tb;
  localparam integer VECTORS = 2000;
  localparam integer LATENCY = 0;
  localparam integer W = 64;  // bits enough for any digit or carry

  reg [15:0] in_a, next_in_a;
  reg [15:0] in_b, next_in_b;
  reg [31:0] in_c, next_in_c;
  wire [32:0] out_z;

  mac dut (
    .a(in_a),
    .b(in_b),
    .c(in_c),
    .z(out_z)
  );

  integer vectors, seed, turn;
  integer checked;  // the vectors whose results were right
  reg [63:0] random;

  // Xorshift, so that every simulator draws the same operands.
  task roll;
    begin
      random = random ^ (random << 13);
      random = random ^ (random >> 7);
      random = random ^ (random << 17);
    end
  endtask

  task fail(input [8*24-1:0] what, input integer position);
    begin
      $display("FAIL: %0s at position %0d; vector %0d, seed %0d", what, position, turn, seed);
      $display("  in_a = 'h%h", in_a);
      $display("  in_b = 'h%h", in_b);
      $display("  in_c = 'h%h", in_c);
      $display("  out_z = 'h%h", out_z);
      $fatal(1, "the design is wrong");
    end
  endtask

  task fill_pools;
    integer k;
    reg [127:0] code;
    begin
    end
  endtask

  // Every other vector has long runs of one digit, which is where a carry would ripple.
  task draw;
    integer k, pick;
    begin
      for (k = 0; k < 16; k = k + 1) begin
        roll;
        if (k == 0 || turn % 2 == 0 || random[3:0] == 0) pick = random[32];
        next_in_a[k] = pick[0];
      end
      in_a = next_in_a;
      for (k = 0; k < 16; k = k + 1) begin
        roll;
        if (k == 0 || turn % 2 == 0 || random[3:0] == 0) pick = random[32];
        next_in_b[k] = pick[0];
      end
      in_b = next_in_b;
      for (k = 0; k < 32; k = k + 1) begin
        roll;
        if (k == 0 || turn % 2 == 0 || random[3:0] == 0) pick = random[32];
        next_in_c[k] = pick[0];
      end
      in_c = next_in_c;
    end
  endtask

  localparam integer V = 34;  // bits enough for any value
  reg [V-1:0] value [0:6];  // each part of the formula, and of the results
  reg [15:0] past_in_a [0:LATENCY], held_in_a;
  reg [15:0] past_in_b [0:LATENCY], held_in_b;
  reg [31:0] past_in_c [0:LATENCY], held_in_c;

  task compare(input [V-1:0] given, input [V-1:0] wanted);
    integer k;
    if (given !== wanted) begin
      k = 0;
      while (given[k] === wanted[k]) k = k + 1;
      fail(given[k] === ~wanted[k] ? "a wrong value" : "an X or a Z", k);
    end
  endtask

  task store(input integer slot);
    begin
      past_in_a[slot] = in_a;
      past_in_b[slot] = in_b;
      past_in_c[slot] = in_c;
    end
  endtask

  task evaluate(input integer slot);
    integer k;
    reg [V-1:0] digit;
    begin
      held_in_a = past_in_a[slot];
      held_in_b = past_in_b[slot];
      held_in_c = past_in_c[slot];
      value[0] = $signed(held_in_a);
      value[1] = $signed(held_in_b);
      value[2] = $signed(held_in_c);
      value[3] = value[0] * value[1];
      value[4] = 34'h0;
      value[4] = value[4] + value[2];
      value[4] = value[4] + value[3];
      value[5] = 34'h0;
      value[6] = $signed(out_z);
    end
  endtask

  task remember(input integer slot);
    integer k, tries;
    begin
      store(slot);
    end
  endtask

  task check(input integer slot);
    integer k;
    reg signed [W-1:0] own;
    begin
      evaluate(slot);
      begin
        compare(value[6], value[4]);
      end
    end
  endtask

  integer taken = 0;  // operands that have entered the design

  task step;
    begin
      draw;
      remember(taken % (LATENCY + 1));
      #1;
      if (taken >= LATENCY) check((taken - LATENCY) % (LATENCY + 1));
      #1;
      taken = taken + 1;
      checked = taken - LATENCY;
    end
  endtask

  task refuse(input [8*80-1:0] why);
    begin
      $display("FAIL: nothing was checked: %0s", why);
      $fatal(1, "the bench cannot run");
    end
  endtask

  // A simulator's own %d would take 1e6 or abc for 1, for 0 or for X, without a word.
  task read_number(input [8*32-1:0] text, output reg signed [127:0] number, output reg is_number);
    integer k, radix, digits, digit;
    reg [7:0] letter;
    reg is_negative;
    begin
      number = 0; radix = 10; digits = 0; is_negative = 0;
      is_number = text[8*32-1 -: 8] == 0;
      for (k = 31; k >= 0; k = k - 1) begin
        letter = text[8*k +: 8];
        digit = letter >= "0" && letter <= "9" ? letter - "0"
            : (letter | 32) >= "a" && (letter | 32) <= "f" ? (letter | 32) - "a" + 10 : 16;
        if (digit < radix) begin
          number = number * radix + digit;
          digits = digits + 1;
        end else if ((letter | 32) == "x" && radix == 10 && digits == 1 && number == 0) begin
          radix = 16;
          digits = 0;
        end else if (letter == "-" && text >> 8*k == "-") is_negative = 1;
        else if (letter != 0 && letter != "_") is_number = 0;
      end
      if (digits == 0) is_number = 0;
      if (is_negative) number = -number;
    end
  endtask

  reg [8*32-1:0] argument;
  reg signed [127:0] number;
  reg is_number;

  initial begin
    if (({1'b1, dut.a} >> 16) !== 1) refuse("a does not have 16 bits");
    if (({1'b1, dut.b} >> 16) !== 1) refuse("b does not have 16 bits");
    if (({1'b1, dut.c} >> 32) !== 1) refuse("c does not have 32 bits");
    if (({1'b1, dut.z} >> 33) !== 1) refuse("z does not have 33 bits");
    vectors = VECTORS;
    seed = 1;
    if ($value$plusargs("vectors=%s", argument)) begin
      read_number(argument, number, is_number);
      if (!is_number || number < 1 || number > 1000000000)
        refuse("+vectors must be a whole number from 1 to 1000000000");
      vectors = number;
    end
    if ($value$plusargs("seed=%s", argument)) begin
      read_number(argument, number, is_number);
      if (!is_number) refuse("+seed must be a whole number, such as 7 or 0x10");
      seed = number;
    end
    random = {seed, 32'h9e3779b9};
    fill_pools;
    checked = 0;
    for (turn = 0; checked < vectors; turn = turn + 1) step;
    $display("PASS: %0d vectors, seed %0d", checked, seed);
    $finish;
  end
// verilator lint_restore
endmodule
