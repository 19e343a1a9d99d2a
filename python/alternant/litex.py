"""The cores for streams as LiteX modules."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from litex.gen import LiteXModule
from litex.soc.interconnect import stream
from migen import ClockSignal, Constant, If, Instance, ResetSignal, Signal

from alternant import generate

PORT = re.compile(r"^  (input|output) +wire +(?:\[(\d+):0\] )?(\w+)", re.MULTILINE)
STREAMS = {"s_axis_t": "sink", "m_axis_t": "source"}
HANDSHAKE = ("valid", "ready", "last")


class Core(LiteXModule):
    """One top module of a bundle, in the clock domain `sys`.

    `sink` and `source` are its streams. Their payload is `data`, and `keep`, `user`, `id`,
    `error` and `word_end` where the core has them. Any other port, such as `table_write`, is an
    attribute of its name.

    If nothing drives them, `sink.keep` is all ones, as AXI4-Stream has it for an absent TKEEP, and
    `sink.user` and `sink.id` are zero. `sink.last` alone ends a word, and `sink.first` is not read.
    """

    def __init__(self, platform: Any, bundle: Path, top: str) -> None:
        text = (bundle / "rtl" / f"{top}.v").read_text()
        ports = {name: (kind[0], int(high or 0) + 1) for kind, high, name in PORT.findall(text)}
        nets = {"aclk": ClockSignal(), "aresetn": ~ResetSignal(), "areset": ResetSignal()}
        for prefix, side in STREAMS.items():
            # The ports that AXI4-Stream does not define, such as `m_axis_error`, have no `t`.
            stem = prefix.removesuffix("t")
            names = [name for name in ports if name.startswith(stem)]
            own = {name.removeprefix(prefix).removeprefix(stem): name for name in names}
            if not own:
                raise ValueError(f"{top} has no streams")
            layout = [(field, ports[own[field]][1]) for field in own if field not in HANDSHAKE]
            endpoint = stream.Endpoint(layout)
            setattr(self, side, endpoint)
            nets |= {name: getattr(endpoint, field) for field, name in own.items()}
        if "s_axis_tkeep" in ports:
            # In Migen, a signal that nothing drives has its reset value.
            width = len(self.sink.keep)
            self.sink.keep.reset = Constant((1 << width) - 1, width)
        # LiteX makes `source.first` a signal without a reset, so the state is in a register apart.
        starts_word = Signal(reset=1)
        self.sync += If(self.source.valid & self.source.ready, starts_word.eq(self.source.last))
        self.comb += self.source.first.eq(starts_word)
        for name in sorted(ports.keys() - nets.keys()):
            nets[name] = Signal(ports[name][1], name=name)
            setattr(self, name, nets[name])
        pins = {f"{direction}_{name}": nets[name] for name, (direction, _) in ports.items()}
        self.specials += Instance(top, **pins)
        for path in sorted(bundle.glob("rtl/*.v")):
            platform.add_source(str(path))


class Cores:
    """Generates the bundle of a code in `folder`, and gives instances of its cores."""

    def __init__(
        self,
        platform: Any,
        code: str,
        *,
        name: str,
        folder: str | Path,
        options: Iterable[str] = (),
    ) -> None:
        self.platform, self.name, self.folder = platform, name, Path(folder).resolve()
        generate([code], self.folder, ["--name", name, *options])

    def encoder(self) -> Core:
        return Core(self.platform, self.folder, f"{self.name}_encoder")

    def decoder(self) -> Core:
        return Core(self.platform, self.folder, f"{self.name}_decoder")
