// Watches the LEDs of the synthesised netlist.
module bench;
  reg clk = 0;
  wire green, red;

  top board (.clk(clk), .green(green), .red(red));

  initial begin
    repeat (2 * 6500) #42 clk = !clk;
    if (green !== 1'b1 || red !== 1'b0) $fatal(1, "green is %b and red is %b", green, red);
    $display("PASS: the green LED is on");
    $finish;
  end
endmodule
