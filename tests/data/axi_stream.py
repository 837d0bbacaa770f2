"""Puts the stream m.v between cocotbext-axi's source and sink. usage: axi_stream.py items|packets"""
import itertools
import random
import sys
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

# Only the names differ from AXI4-Stream's.
TOP = """module top (input clk, rst, s_tvalid, s_tlast, m_tready, input [15:0] s_tdata,
            output s_tready, m_tvalid, output [23:0] m_tdata);
  m dut (.clk(clk), .rst(rst), .in_valid(s_tvalid), .in_ready(s_tready), LAST .a(s_tdata[7:0]),
         .b(s_tdata[15:8]), .out_valid(m_tvalid), .out_ready(m_tready), .z(m_tdata));
endmodule
"""


async def started(dut):
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    dut.rst.value = 1
    await RisingEdge(dut.clk)
    dut.rst.value = 0
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s"), dut.clk, byte_size=16)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m"), dut.clk, byte_size=24)
    for end in (source, sink):
        end.log.setLevel("WARNING")
    return source, sink


async def exchange(dut, source, sink, lengths):
    """Returns the cycles in which the source was held up."""
    packets = [[(random.randint(-128, 127), random.randint(-128, 127)) for _ in range(length)] for length in lengths]
    for packet in packets:
        source.send_nowait([a & 255 | (b & 255) << 8 for a, b in packet])
    stalls = 0
    while sink.count() < len(packets):
        await RisingEdge(dut.clk)
        stalls += dut.s_tvalid.value == 1 and dut.s_tready.value == 0
    await ClockCycles(dut.clk, 50)
    results = [sink.recv_nowait().tdata[0] for _ in range(sink.count())]
    assert results == [sum(a * b for a, b in packet) % 2**24 for packet in packets]
    return stalls


async def at_full_rate_then_with_pauses(dut, unstalled, lengths):
    source, sink = await started(dut)
    assert await exchange(dut, source, sink, unstalled) == 0
    source.set_pause_generator(random.random() < 0.2 for _ in itertools.count())
    sink.set_pause_generator(random.random() < 0.6 for _ in itertools.count())
    assert await exchange(dut, source, sink, lengths) > 0


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def items(dut):
    await at_full_rate_then_with_pauses(dut, [1] * 100, [1] * 400)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def packets(dut):
    await at_full_rate_then_with_pauses(dut, [64] * 4, random.choices([1, 1, 2, 3, 7, 20], k=100))


if __name__ == "__main__":
    from cocotb_tools.check_results import get_results
    from cocotb_tools.runner import get_runner

    Path("top.v").write_text(TOP.replace("LAST", ".in_last(s_tlast)," if sys.argv[1] == "packets" else ""))
    runner = get_runner("icarus")
    runner.build(sources=["m.v", "top.v"], hdl_toplevel="top", always=True, timescale=("1ns", "1ps"))
    quiet = {"PYTHONDONTWRITEBYTECODE": "1"}
    results = runner.test(test_module=Path(__file__).stem, hdl_toplevel="top", testcase=sys.argv[1], seed=1, extra_env=quiet)
    sys.exit(get_results(results) != (1, 0))
