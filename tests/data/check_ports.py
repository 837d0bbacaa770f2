"""Drives a design in Icarus with its Python module alone: check_ports.py NAME."""

import importlib
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

sys.path.insert(0, ".")
name: str = sys.argv[1]
ports: Any = importlib.import_module(f"{name}_ports")
source = random.Random(1)
cases: list[list[int]] = [[port.random(source) for port in ports.INPUTS] for _ in range(40)]

lines: list[str] = ["module bench;"]
lines += [f"reg [{port.bits - 1}:0] {port.name};" for port in ports.INPUTS]
lines += [f"wire [{port.bits - 1}:0] {port.name};" for port in ports.OUTPUTS]
pins: str = ", ".join(f".{p.name}({p.name})" for p in ports.INPUTS + ports.OUTPUTS)
lines += [f"{name} dut ({pins});", "initial begin"]
for case in cases:
    lines += [f"{p.name} = {p.bits}'h{bits:x};" for p, bits in zip(ports.INPUTS, case)]
    lines += [f'#1 $display("%h", {port.name});' for port in ports.OUTPUTS]
Path("bench.v").write_text("\n".join([*lines, "end", "endmodule"]))
subprocess.run(["iverilog", "-o", "bench", "bench.v", f"{name}.v"], check=True)
printed = iter(subprocess.check_output(["vvp", "bench"], text=True).split())

for case in cases:
    total: Any = sum(port.value(bits) for port, bits in zip(ports.INPUTS, case))
    results = [port.value(int(next(printed), 16)) for port in ports.OUTPUTS]
    if len(results) == 2:
        assert total.parts() == (results[0].fraction(), results[1].fraction()), "wrong parts"
    else:
        assert results[0] == total and results[0] != total + 1, "wrong value"
    for port, bits in zip(ports.INPUTS, case):
        assert port.unpack(port.pack(port.unpack(bits))) == port.unpack(bits)
print(f"{len(cases)} cases")
