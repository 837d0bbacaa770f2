# Written by carryfree synth.
# Timing for energy as the top module, in nanoseconds. Every path has one clock period.
create_clock -name clk -period 6.250 [get_ports clk]
set_input_delay -clock clk 0 [get_ports {x* rst in_valid in_last out_ready}]
set_output_delay -clock clk 0 [get_ports {in_ready* out_valid* z*}]
# seal: e3f17ce7a70d5b63
