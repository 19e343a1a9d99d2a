"""Sends words of every length through a `--variable-length --byte-lanes` decoder.

    alternant generate rs:m=10,n=20,k=16 --parallel 3 --variable-length --byte-lanes -o bundle
    python test_byte_lanes.py bundle

The code must not be inverted: each word is zeros with one error.
"""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource
from stream_words import alternant


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def the_last_byte_has_the_status(dut: Any) -> None:
    code = json.loads(alternant("info", "--json"))
    size = next(size for size in (1, 2, 4) if code["symbol_bits"] <= 8 * size)
    dut.aresetn.value = 0
    cocotb.start_soon(Clock(dut.aclk, 10, unit="ns").start())
    await ClockCycles(dut.aclk, 2)
    dut.aresetn.value = 1
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.aclk)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.aclk)
    lanes = len(dut.m_axis_tkeep)
    for length in range(code["n"] - code["k"] + 1, code["n"] + 1):
        await source.send(b"\1".ljust(length * size, b"\0"))
        frame = await sink.recv(compact=False)
        assert sum(frame.tkeep) == length * size and not any(frame.tdata)
        assert frame.tuser[-1] >> 16 * ((length * size - 1) % lanes) & 0xFFFF == 2


def main() -> None:
    bundle = Path(sys.argv[1]).resolve()
    (file_list,) = bundle.glob("*.f")
    runner, top = get_runner("icarus"), f"{file_list.stem}_decoder"
    with tempfile.TemporaryDirectory() as build:
        sources = sorted(bundle.glob("rtl/*.v"))
        runner.build(sources=sources, hdl_toplevel=top, build_dir=build, timescale=("1ns", "1ps"))
        environment = {"CODE": str(bundle / "code.toml")}
        sys.exit(
            get_results(runner.test(Path(__file__).stem, top, extra_env=environment)) != (1, 0)
        )


if __name__ == "__main__":
    main()
