# Written by carryfree synth.
# Timing for golden_sign as the top module, in nanoseconds. It has no registers, so the clock is virtual.
create_clock -name clk -period 10.000
set_input_delay -clock clk 0 [get_ports {x*}]
set_output_delay -clock clk 0 [get_ports {negative* zero*}]
# seal: ccf3c280f0dfd082
