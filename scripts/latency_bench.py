"""Verilog benches that measure a core's latency, for scripts/random-bundles.

They know the ports and the length of a word, and nothing of the latency that the program promises.
Each prints a line `latency CLOCKS` for each code, in the order of the codes.
"""

import re
from typing import Any

# More clocks than any drawn core takes for a word.
PATIENCE = 20_000
# More than the stages of any drawn memory core.
SETTLING_CLOCKS = 16

Ports = dict[str, tuple[str, int]]


def ports_of(verilog: str) -> Ports:
    """The direction and the width of each port of the module."""
    header = re.sub(r"//.*", "", verilog).split(");")[0]
    found = re.findall(r"(input|output)\s+(?:wire|reg)\s+(?:\[\s*(\d+):0\]\s*)?(\w+)", header)
    return {name: (direction, int(top or 0) + 1) for direction, top, name in found}


def bench(top: str, ports: Ports, body: str) -> str:
    """The core with all inputs low, a task `tick` for one clock, and `body`."""
    nets = [
        f"reg [{width - 1}:0] {name} = 0;" if side == "input" else f"wire [{width - 1}:0] {name};"
        for name, (side, width) in ({"aclk": ("input", 1)} | ports).items()
    ]
    return f"""module latency_bench;
  {" ".join(nets)}
  {top} core (.*);
  task tick; begin #1 aclk = 1; #1 aclk = 0; end endtask
  integer clocks, beat;
  {body}
endmodule
"""


def memory_bench(top: str, ports: Ports) -> str:
    """Changes the input from all zeros to all ones, and counts the clocks until an output moves."""
    given = "data_in" if "data_in" in ports else "word_in"
    outputs = {name: width for name, (side, width) in ports.items() if side == "output"}
    joined = "{" + ", ".join(outputs) + "}"
    body = f"""reg [{sum(outputs.values()) - 1}:0] earlier;
  initial begin
    {"enable = 1;" if "enable" in ports else ""}
    repeat ({SETTLING_CLOCKS}) tick;
    earlier = {joined};
    {given} = '1;
    #1 for (clocks = 0; {joined} === earlier && clocks < {SETTLING_CLOCKS}; clocks++) tick;
    $display("latency %0d", clocks);
  end"""
    return bench(top, ports, body)


def last_keep(width: int, lanes: int, symbols: int, options: list[str]) -> int:
    """The `tkeep` of a last beat with so many `symbols`."""
    marks = -(-symbols * width // lanes)
    return ((1 << marks) - 1) << (width - marks if "--lane-order msb-first" in options else 0)


def stream_bench(top: str, ports: Ports, info: dict[str, Any], options: list[str]) -> str:
    """Sends a word of zeros of each code after a reset, with the output always ready.

    It counts from the edge that takes the first beat in to the edge that takes the first beat out.
    """
    lanes, calls = info["parallel"], []
    reset, active = ("areset", 1) if "areset" in ports else ("aresetn", 0)
    for number, code in enumerate(info.get("codes", [info])):
        length = code["n" if top.endswith("_decoder") else "k"] * code["interleave"]
        if "--bytes" in options and code["data_bits"] < code["symbol_bits"]:
            # The lanes are then the bytes of a block, whose message symbols store only their data.
            message = code["k"] * code["interleave"]
            bits = message * code["data_bits"] + (length - message) * code["symbol_bits"]
            length, lanes = -(-bits // 8), ports["s_axis_tkeep"][1]
        beats, keep = -(-length // lanes), 0
        calls.append(f"{reset} = {active}; tick; {reset} = {1 - active}; tick;")
        if "table_write" in ports:
            calls.append(
                f"for (beat = 0; beat < {length}; beat++) begin table_write = 1; "
                "table_address = beat; table_locator = beat; table_multiplier = 1; tick; end "
                "table_write = 0;"
            )
        if "s_axis_tid" in ports:
            calls.append(f"s_axis_tid = {number};")
        if "s_axis_tkeep" in ports:
            keep = last_keep(ports["s_axis_tkeep"][1], lanes, (length - 1) % lanes + 1, options)
        calls.append(f"measure({beats}, 1024'h{keep:x});")
    body = f"""task measure(input integer beats, input [1023:0] keep);
    begin
      beat = 0; clocks = 0; m_axis_tready = 1;
      while (m_axis_tvalid !== 1 && clocks < {PATIENCE}) begin
        s_axis_tvalid = beat < beats;
        s_axis_tlast = beat == beats - 1;
        {"s_axis_tkeep = s_axis_tlast ? keep : '1;" if "s_axis_tkeep" in ports else ""}
        if (s_axis_tready !== 1 && beat == 0) $fatal(1, "the core takes no first beat");
        if (s_axis_tready === 1) beat++;
        tick;
        clocks++;
      end
      s_axis_tvalid = 0;
      $display("latency %0d", clocks);
    end
  endtask
  initial begin {" ".join(calls)} end"""
    return bench(top, ports, body)
