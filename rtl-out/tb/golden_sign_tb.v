// A self-checking test bench, written by carryfree 0.2.0. It exits non-zero on a fault.
//
//   $ iverilog -o bench tb/golden_sign_tb.v golden_sign.v && vvp bench
//   $ verilator --binary -o bench tb/golden_sign_tb.v golden_sign.v && obj_dir/bench
//
// Either takes +vectors=COUNT and +seed=NUMBER, in decimal or after 0x in hexadecimal. Results are
// judged by their value, exactly.

// verilator lint_save
// verilator lint_off TIMESCALEMOD
// Verilog's own widening and narrowing is meant wherever it occurs here.
// verilator lint_off WIDTH
// verilator lint_off UNUSED
module golden_sign_tb;
  localparam integer VECTORS = 2000;
  localparam integer LATENCY = 0;
  localparam integer W = 64;  // bits enough for any digit or carry

  reg [15:0] in_x, next_in_x;
  wire [0:0] out_negative;
  wire [0:0] out_zero;

  golden_sign dut (
    .x(in_x),
    .negative(out_negative),
    .zero(out_zero)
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
      $display("  in_x = 'h%h", in_x);
      $display("  out_negative = 'h%h", out_negative);
      $display("  out_zero = 'h%h", out_zero);
      $fatal(1, "the design is wrong");
    end
  endtask

  function signed [W-1:0] digit_in_x(input [1:0] code);
    begin
      case (code)
        2'b00: digit_in_x = 64'sd0;
        2'b01: digit_in_x = -64'sd1;
        2'b10: digit_in_x = 64'sd1;
        default: digit_in_x = 64'sd2;  // illegal
      endcase
    end
  endfunction

  function legal_in_x(input signed [W-1:0] digit);
    legal_in_x = digit >= -64'sd1 && digit <= 64'sd1;
  endfunction

  reg [1:0] pool_in_x [0:3];  // legal codes
  integer pooled_in_x;

  task fill_pools;
    integer k;
    reg [127:0] code;
    begin
      pooled_in_x = 0;
      for (k = 0; k < 4; k = k + 1) begin
        code = k;
        if (legal_in_x(digit_in_x(code))) begin
          pool_in_x[pooled_in_x] = code;
          pooled_in_x = pooled_in_x + 1;
        end
      end
    end
  endtask

  // Every other vector has long runs of one digit, which is where a carry would ripple.
  task draw;
    integer k, pick;
    begin
      for (k = 0; k < 8; k = k + 1) begin
        roll;
        if (k == 0 || turn % 2 == 0 || random[3:0] == 0) pick = random[62:32] % pooled_in_x;
        next_in_x[2*k +: 2] = pool_in_x[pick];
      end
      in_x = next_in_x;
    end
  endtask

  localparam integer V = 28;  // bits enough for any value
  reg [V-1:0] value [0:11];  // each part of the formula, and of the results
  reg [15:0] past_in_x [0:LATENCY], held_in_x;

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
      past_in_x[slot] = in_x;
    end
  endtask

  task evaluate(input integer slot);
    integer k;
    reg [V-1:0] digit;
    begin
      held_in_x = past_in_x[slot];
      value[0] = 0;
      digit = digit_in_x(held_in_x[2*0 +: 2]); value[0] = value[0] + digit * 28'h1;
      digit = digit_in_x(held_in_x[2*2 +: 2]); value[0] = value[0] + digit * 28'h1;
      digit = digit_in_x(held_in_x[2*3 +: 2]); value[0] = value[0] + digit * 28'h1;
      digit = digit_in_x(held_in_x[2*4 +: 2]); value[0] = value[0] + digit * 28'h2;
      digit = digit_in_x(held_in_x[2*5 +: 2]); value[0] = value[0] + digit * 28'h3;
      digit = digit_in_x(held_in_x[2*6 +: 2]); value[0] = value[0] + digit * 28'h5;
      digit = digit_in_x(held_in_x[2*7 +: 2]); value[0] = value[0] + digit * 28'h8;
      value[1] = 0;
      digit = digit_in_x(held_in_x[2*1 +: 2]); value[1] = value[1] + digit * 28'h1;
      digit = digit_in_x(held_in_x[2*2 +: 2]); value[1] = value[1] + digit * 28'h1;
      digit = digit_in_x(held_in_x[2*3 +: 2]); value[1] = value[1] + digit * 28'h2;
      digit = digit_in_x(held_in_x[2*4 +: 2]); value[1] = value[1] + digit * 28'h3;
      digit = digit_in_x(held_in_x[2*5 +: 2]); value[1] = value[1] + digit * 28'h5;
      digit = digit_in_x(held_in_x[2*6 +: 2]); value[1] = value[1] + digit * 28'h8;
      digit = digit_in_x(held_in_x[2*7 +: 2]); value[1] = value[1] + digit * 28'hd;
      value[2] = 28'h100;
      value[2] = value[2] + value[0] * 28'h80000;
      value[2] = value[2] + value[1] * 28'hcf1bb;
      value[3] = 28'h0;
      value[4] = value[2][V-1];
      value[5] = value[0] != 0;
      value[6] = value[1] != 0;
      value[7] = 28'h0;
      value[7] = value[7] + value[5];
      value[7] = value[7] + value[6];
      value[8] = value[7] != 0;
      value[9] = 28'h1;
      value[9] = value[9] - value[8];
      value[10] = out_negative;
      value[11] = out_zero;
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
        compare(value[10], value[4]);
        compare(value[11], value[9]);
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
    if (({1'b1, dut.x} >> 16) !== 1) refuse("x does not have 16 bits");
    if (({1'b1, dut.negative} >> 1) !== 1) refuse("negative does not have 1 bits");
    if (({1'b1, dut.zero} >> 1) !== 1) refuse("zero does not have 1 bits");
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
