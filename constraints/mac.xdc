# Written by carryfree synth.
# Timing for mac as the top module, in nanoseconds. It has no registers, so the clock is virtual.
create_clock -name clk -period 10.000
set_input_delay -clock clk 0 [get_ports {a* b* c*}]
set_output_delay -clock clk 0 [get_ports {z*}]
# seal: 0122c6dec252792f
