#!/bin/sh
# Builds top.bin in the current folder, and simulates its netlist. Load it with `iceprog top.bin`.
set -eu
here=$(dirname "$0")
carryfree=${CARRYFREE:-carryfree}

"$carryfree" generate --name energy --in x:u7 --expr "z:u20 = accumulate(x*x)" --stream --for ice40 --mhz 160

yosys -q -p 'synth_ice40 -top top; delete t:$scopeinfo; write_json top.json' \
    -p 'splitnets; write_verilog -noattr netlist.v; write_file models.v +/ice40/cells_sim.v' \
    rtl-out/energy.v "$here/top.v"
iverilog -DNO_ICE40_DEFAULT_ASSIGNMENTS -s bench -o bench models.v netlist.v "$here/bench.v"
vvp bench

nextpnr-ice40 -q --hx1k --package tq144 --pcf "$here/../../constraints/icestick.pcf" \
    --json top.json --asc top.asc
icepack top.asc top.bin
