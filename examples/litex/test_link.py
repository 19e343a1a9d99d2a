"""An encoder and a decoder in LiteX, with an error between them, simulated in Icarus Verilog."""

import subprocess
import tempfile
from pathlib import Path

from litex.build.generic_platform import GenericPlatform
from litex.gen import LiteXModule
from litex.gen.fhdl.verilog import convert
from migen import ClockDomain, If, Signal

from alternant.litex import Cores

BENCH = """
module bench;
  reg sys_clk = 0, sys_rst = 1;
  wire [7:0] good, bad;
  top top (.sys_clk(sys_clk), .sys_rst(sys_rst), .good(good), .bad(bad));
  always #5 sys_clk = !sys_clk;
  initial begin #20 sys_rst = 0; #3000 $display("%0d %0d", good, bad); $finish(0); end
endmodule
"""


class Link(LiteXModule):
    def __init__(self, cores: Cores) -> None:
        self.cd_sys = ClockDomain()
        self.encoder, self.decoder = cores.encoder(), cores.decoder()
        self.good, self.bad = Signal(8, name_override="good"), Signal(8, name_override="bad")
        message, line, out = self.encoder.sink, self.encoder.source, self.decoder.source
        count = Signal(4)
        self.sync += If(message.ready, count.eq(count + 1), If(message.last, count.eq(0)))
        self.comb += [
            message.valid.eq(1),
            message.data.eq(count),
            message.last.eq(count == 10),
            line.connect(self.decoder.sink, omit={"data"}),
            self.decoder.sink.data.eq(line.data ^ line.last),
            out.ready.eq(1),
        ]
        # A status of 2 is one symbol changed, and no failure.
        tally = If(out.user == 2, self.good.eq(self.good + 1)).Else(self.bad.eq(self.bad + 1))
        self.sync += If(out.valid & out.last, tally)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, platform = Path(name), GenericPlatform("none", [])
        link = Link(Cores(platform, "rs:n=15,k=11", name="link", folder=folder / "bundle"))
        ports = {link.cd_sys.clk, link.cd_sys.rst, link.good, link.bad}
        (folder / "top.v").write_text(str(convert(link, ports, platform=platform)) + BENCH)
        sources = [source[0] for source in platform.sources]
        subprocess.run(["iverilog", "-s", "bench", "top.v", *sources], cwd=folder, check=True)
        good, bad = map(int, subprocess.check_output(["vvp", "a.out"], cwd=folder).split())
    assert good > 10 and bad == 0, (good, bad)
    print(f"PASS: {good} words were corrected")


if __name__ == "__main__":
    main()
