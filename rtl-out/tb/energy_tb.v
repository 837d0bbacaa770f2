// A self-checking test bench, written by carryfree 0.2.0. It exits non-zero on a fault.
//
//   $ iverilog -o bench tb/energy_tb.v energy.v && vvp bench
//   $ verilator --binary -o bench tb/energy_tb.v energy.v && obj_dir/bench
//
// Either takes +vectors=COUNT and +seed=NUMBER, in decimal or after 0x in hexadecimal. Results are
// judged by their value, exactly.

// verilator lint_save
// verilator lint_off TIMESCALEMOD
// Verilog's own widening and narrowing is meant wherever it occurs here.
// verilator lint_off WIDTH
// verilator lint_off UNUSED
module energy_tb;
  localparam integer VECTORS = 2000;
  localparam integer LATENCY = 4;
  localparam integer W = 64;  // bits enough for any digit or carry

  reg clk = 0;
  reg rst = 0;
  reg in_valid = 0;
  reg in_last = 0;
  reg out_ready = 0;
  wire in_ready;
  wire out_valid;
  reg [7:0] item_x, next_item_x;
  wire [31:0] result_z;

  energy dut (
    .clk(clk),
    .rst(rst),
    .in_valid(in_valid),
    .in_last(in_last),
    .out_ready(out_ready),
    .in_ready(in_ready),
    .out_valid(out_valid),
    .x(item_x),
    .z(result_z)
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
      $display("  item_x = 'h%h", item_x);
      $display("  result_z = 'h%h", result_z);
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
      for (k = 0; k < 8; k = k + 1) begin
        roll;
        if (k == 0 || turn % 2 == 0 || random[3:0] == 0) pick = random[32];
        next_item_x[k] = pick[0];
      end
      item_x = next_item_x;
    end
  endtask

  localparam integer V = 34;  // bits enough for any value
  reg [V-1:0] value [0:8];  // each part of the formula, and of the results
  reg [7:0] past_item_x [0:LATENCY], held_item_x;
  reg [0:0] adds = 0, past_adds [0:LATENCY], held_adds;
  reg [31:0] total0 = 0, past_total0 [0:LATENCY], held_total0;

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
      past_item_x[slot] = item_x;
      past_adds[slot] = adds;
      past_total0[slot] = total0;
    end
  endtask

  task evaluate(input integer slot);
    integer k;
    reg [V-1:0] digit;
    begin
      held_item_x = past_item_x[slot];
      held_adds = past_adds[slot];
      held_total0 = past_total0[slot];
      value[0] = $signed(held_item_x);
      value[1] = value[0] * value[0];
      value[2] = held_adds;
      value[3] = held_total0;
      value[4] = 34'h0;
      value[4] = value[4] + value[1];
      value[4] = value[4] + value[3];
      value[5] = value[4][0 +: 32];
      value[6] = value[2][0] ? value[5] : value[3];
      value[7] = 34'h0;
      value[8] = result_z;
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
        compare(value[8], value[6]);
      end
    end
  endtask

  task forget;
    begin
      total0 = 0;
    end
  endtask

  task add(input integer slot);
    integer tries;
    begin
      for (tries = 0; tries == 0 || 0; tries = tries + 1) begin
        if (tries > 1000) refuse("no operands were found within the range of fit");
        draw;
        remember(slot);
        evaluate(slot);
      end
      total0 = value[6];
    end
  endtask

  integer taken = 0, given = 0, passed = 0;  // results: owed so far, gone, and right
  integer waited = 0;  // cycles without an item or a result, though the bench hindered neither
  reg [2:0] bubbles = 0, stalls = 0;  // in 8 cycles

  task step;
    begin
      draw;
      roll;
      if (random[4:0] == 0) {bubbles, stalls} = random[5] ? 0 : random[11:6];
      rst = turn == 0 || random[47:16] % (200 + 8 * LATENCY) == 0;
      in_valid = random[50:48] >= bubbles;
      out_ready = random[53:51] >= stalls;
      if (turn > 0 && ^{in_ready, out_valid} === 1'bx) fail("an X or a Z in a flag", 0);
      in_last = random[63:58] >> random[57:55] == 0;
      if (turn > 0 && in_valid && in_ready) begin
        adds = 1;
        add(taken % (LATENCY + 1));
      end
      if (rst || in_valid && in_ready && in_last) forget;
      #1;
      if (turn > 0 && out_valid) begin
      if (given == taken) fail("a result without an item", 0);
        check(given % (LATENCY + 1));
      end
      if (turn > 0 && out_valid && out_ready) begin
        given = given + 1;
        passed = passed + 1;
      end
      waited = turn == 0 || out_valid || in_ready && given == taken ? 0 : waited + 1;
      if (waited > LATENCY + 1) fail("a stall without an end", 0);
      if (turn > 0 && in_valid && in_ready && in_last) taken = taken + 1;
      if (rst) given = taken;
      #1 clk = 1; #1 clk = 0;
      checked = passed;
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
    if (({1'b1, dut.x} >> 8) !== 1) refuse("x does not have 8 bits");
    if (({1'b1, dut.z} >> 32) !== 1) refuse("z does not have 32 bits");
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
