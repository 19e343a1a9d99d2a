"""The LiteX wrapper in designs that LiteX converts and Icarus Verilog simulates."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from litex.build.generic_platform import GenericPlatform
from litex.gen import LiteXModule
from litex.gen.fhdl.verilog import convert
from litex.soc.interconnect import stream
from migen import ClockDomain, Display, If, Signal

from alternant.litex import Cores

# The second reset comes while a word is leaving.
BENCH = """
module bench;
  reg sys_clk = 0, sys_rst = 1;
  top top (.sys_clk(sys_clk), .sys_rst(sys_rst));
  always #5 sys_clk = !sys_clk;
  initial begin
    #20 sys_rst = 0;
    #2000 wait (top.within_word) @(negedge sys_clk) sys_rst = 1;
    #10 sys_rst = 0;
    $display("reset");
    #2000 $finish(0);
  end
  initial #10000 $fatal(1);
endmodule
"""


class Sender(LiteXModule):
    """Sends the words 1, 2, .. `beats` from a plain endpoint, and prints what comes out."""

    def __init__(self, chain, beats, keep):
        self.cd_sys = ClockDomain()
        self.submodules += chain
        plain, out = stream.Endpoint([("data", len(chain[0].sink.data))]), chain[-1].source
        count, clock = Signal(8, reset=1), Signal(3)
        within_word = Signal(name_override="within_word")
        self.comb += [
            plain.valid.eq(1),
            plain.data.eq(count),
            plain.last.eq(count == beats),
            plain.connect(chain[0].sink),
            # The output stalls, so that `first` has to wait with its beat.
            out.ready.eq(clock < 5),
        ]
        if keep is not None:
            self.comb += chain[0].sink.keep.eq(keep)
        if len(chain) == 2:
            self.comb += chain[0].source.connect(chain[1].sink)
        # LiteX declares no signal that appears in a `Display` alone.
        fields = [out.first, out.last, out.keep, out.data, getattr(out, "user", 0)]
        shown = [Signal(16) for _ in fields]
        self.comb += [copy.eq(field) for copy, field in zip(shown, fields, strict=True)]
        self.sync += [
            clock.eq(clock + 1),
            If(plain.ready, count.eq(count + 1), If(plain.last, count.eq(1))),
            If(
                out.valid & out.ready & ~self.cd_sys.rst,
                within_word.eq(~out.last),
                Display("%d %d %d %d %d", *shown),
            ),
        ]


def simulate(code, options, names, beats, keep=None):
    """The beats before the second reset and after it, each (first, last, keep, data, user)."""
    with tempfile.TemporaryDirectory() as name:
        folder, platform = Path(name), GenericPlatform("none", [])
        cores = Cores(platform, code, name="link", folder=folder / "out", options=options.split())
        design = Sender([getattr(cores, name)() for name in names], beats, keep)
        verilog = convert(design, {design.cd_sys.clk, design.cd_sys.rst}, platform=platform)
        (folder / "top.v").write_text(str(verilog) + BENCH)
        sources = [source[0] for source in platform.sources]
        subprocess.run(["iverilog", "-s", "bench", "top.v", *sources], cwd=folder, check=True)
        printed = subprocess.check_output(["vvp", "a.out"], cwd=folder, text=True)
    runs = [run.strip().splitlines() for run in printed.split("reset")]
    return [[tuple(map(int, line.split())) for line in run] for run in runs]


def first_word(beats):
    """The `keep` and the data of each beat of the first word, and its status."""
    word = beats[: [last for _, last, *_ in beats].index(1) + 1]
    return [beat[2] for beat in word], [beat[3] for beat in word], word[-1][4]


class Wrapper(unittest.TestCase):
    def test_a_plain_endpoint_loses_no_symbol(self):
        for options, ones in [
            ("--variable-length", 1),
            ("--variable-length --parallel 2", 3),
            ("--bytes --parallel 2", 3),
        ]:
            with self.subTest(options):
                # Whole beats hold 10 symbols, and the parity adds 4.
                lanes = ones.bit_length()
                beats, _ = simulate("rs:m=8,n=14,k=10", options, ["encoder"], 10 // lanes)
                keep, data, _ = first_word(beats)
                self.assertEqual(keep, [ones] * (14 // lanes))
                self.assertEqual(data[: 10 // lanes], list(range(1, 10 // lanes + 1)))

    def test_a_driven_keep_still_counts(self):
        options = "--variable-length --parallel 2"
        beats, _ = simulate("rs:m=8,n=14,k=10", options, ["encoder"], 3, keep=1)
        self.assertEqual(first_word(beats)[0], [3, 3, 3, 3, 1])

    def test_undriven_user_and_id_mean_no_erasure_and_code_0(self):
        # Code 0 adds two symbols, and code 1 would add four.
        options = "--variable-length --erasures"
        beats, _ = simulate("rs:m=8,n=14,t=1..2", options, ["encoder", "decoder"], 5)
        keep, data, status = first_word(beats)
        self.assertEqual((len(keep), data[:5], status), (7, [1, 2, 3, 4, 5], 0))

    def test_the_errors_are_part_of_the_payload(self):
        for option, fields in [
            ("--report", {"data": 8, "user": 16, "error": 8}),
            ("--errors-only", {"data": 40, "user": 16}),
        ]:
            with self.subTest(option), tempfile.TemporaryDirectory() as folder:
                platform = GenericPlatform("none", [])
                cores = Cores(platform, "rs:m=8,n=9,k=7", name="a", folder=folder, options=[option])
                self.assertEqual(dict(cores.decoder().source.description.payload_layout), fields)

    def test_first_marks_the_beat_after_a_last_beat_or_a_reset(self):
        for names in (["encoder"], ["encoder", "decoder"]):
            with self.subTest(names):
                before, after = simulate("rs:m=8,n=14,k=10", "--variable-length", names, 5, keep=1)
                for beats in (before, after):
                    firsts, lasts = [beat[0] for beat in beats], [beat[1] for beat in beats]
                    self.assertGreater(sum(lasts), 2)
                    self.assertEqual(firsts, [1, *lasts[:-1]])
