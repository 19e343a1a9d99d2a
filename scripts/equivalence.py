"""Proves with Yosys and ABC that a mutant of scripts/mutate does at its ports what the core does.

Both start from the same state, which is any, with a reset. They share every register but a few, and
PDR shows that they give the shared ones and the ports the same values, for all time. A register for
which that fails is shared no longer, and the proof starts again.
"""

import re
import subprocess
import sys
import time
from collections import defaultdict
from enum import Enum
from pathlib import Path

NUMBER_BITS = 16
# What a module has in place of the switch that Verilator reads.
SWITCH = f"wire [{NUMBER_BITS - 1}:0] mutant;\n"
# The outputs that count only with others.
STROBES = {f"m_axis_t{name}": ["m_axis_tvalid"] for name in ("data", "last", "keep", "id")}
STROBES["m_axis_tuser"] = ["m_axis_tvalid", "m_axis_tlast"]


class Verdict(Enum):
    PROVED = "proved"
    DIFFERS = "differs"
    UNDECIDED = "undecided"


def gate(inputs: list[str], output: str, *rows: str) -> str:
    """A gate in BLIF, which is 1 for these rows of its inputs."""
    return "\n".join([" ".join([".names", *inputs, output]), *(f"{row} 1".strip() for row in rows)])


def any_of(signals: list[str], output: str) -> str:
    """A chain, since one gate would have a table of quadratic size."""
    links = [f"{output}_{i}" for i in range(len(signals))] + [output]
    steps = zip(links, signals, links[1:], strict=False)
    return "\n".join([gate([], links[0]), *(gate([a, b], c, "1-", "-1") for a, b, c in steps)])


class Core:
    """One clock of a core with all its mutants, as gates."""

    def __init__(self, sources: list[str], top: str, folder: Path) -> None:
        self.folder = folder
        (folder / "core.v").write_text("\n".join(sources))
        script = f"read_verilog core.v; hierarchy -top {top}; proc; flatten; "
        script += "expose -input w:mutant w:*.mutant; opt_clean; memory -nordff; techmap; "
        script += "dffunmap; opt_expr; opt_clean; write_blif -noalias core.blif"
        subprocess.run(["yosys", "-q", "-p", script], cwd=folder, check=True)
        lines = [line.split() for line in (folder / "core.blif").read_text().splitlines() if line]
        self.inputs = [name for line in lines if line[0] == ".inputs" for name in line[1:]]
        self.outputs = [name for line in lines if line[0] == ".outputs" for name in line[1:]]
        latches = [(line[1], line[2]) for line in lines if line[0] == ".latch"]
        self.registers: dict[str, list[int]] = defaultdict(list)
        for bit, (_, name) in enumerate(latches):
            self.registers[re.sub(r"\[\d+\]", "", name)].append(bit)
        self.bits = range(len(latches))
        structure = (".model", ".inputs", ".outputs", ".latch", ".end", "#")
        self.model = [
            ".model step",
            " ".join([".inputs", *self.inputs, *(f"now{bit}" for bit in self.bits)]),
            " ".join([".outputs", *(f"out{i}" for i in range(len(self.outputs)))]),
            " ".join([".outputs", *(f"next{bit}" for bit in self.bits)]),
            *(gate([name], f"out{i}", "1") for i, name in enumerate(self.outputs)),
            *(gate([f"now{bit}"], now, "1") for bit, (_, now) in enumerate(latches)),
            *(gate([after], f"next{bit}", "1") for bit, (after, _) in enumerate(latches)),
            *(" ".join(line) for line in lines if line[0] not in structure),
            ".end",
        ]

    def copy(self, side: str, number: int, own: set[int]) -> list[str]:
        """The core with one mutant on. It has the registers `own`, and reads the core's others."""

        def source(name: str) -> str:
            if switch := re.search(r"\bmutant\[(\d+)\]$", name):
                return f"constant{number >> int(switch[1]) & 1}"
            return "running" if name == "aresetn" else name

        pins = [f"{name}={source(name)}" for name in self.inputs]
        pins += [f"out{i}={side}_out{i}" for i in range(len(self.outputs))]
        pins += [f"now{bit}={side if bit in own else 'core'}_now{bit}" for bit in self.bits]
        pins += [f"next{bit}={side}_next{bit}" for bit in self.bits]
        lines = [" ".join([".subckt step", *pins])]
        for bit in sorted(own):
            choice = ["started", f"{side}_held{bit}", f"start{bit}"]
            lines += [f".latch {side}_next{bit} {side}_held{bit} 0"]
            lines += [gate(choice, f"{side}_now{bit}", "11-", "0-1")]
        return lines

    def miter(self, number: int, shared: list[str]) -> str:
        """An output for each register that is `shared`, then one for the ports: they differ."""
        own = set(self.bits).difference(*(self.registers[name] for name in shared))
        has_reset = "aresetn" in self.inputs
        lines = [
            ".model miter",
            " ".join([".inputs", *self.inputs, *(f"start{bit}" for bit in self.bits)]),
            " ".join([".outputs", *(f"differs{i}" for i in range(len(shared) + 1))]),
            gate([], "constant0"),
            gate([], "constant1", ""),
            ".latch constant1 started 0",
            gate(["started", "aresetn" if has_reset else "started"], "running", "11"),
            *self.copy("core", 0, set(self.bits)),
            *self.copy("mutant", number, own),
        ]
        for i, name in enumerate(shared):
            for bit in self.registers[name]:
                pair = [f"core_next{bit}", f"mutant_next{bit}"]
                lines.append(gate(pair, f"bit{bit}", "01", "10"))
            lines.append(any_of([f"bit{bit}" for bit in self.registers[name]], f"differs{i}"))
        for i, name in enumerate(self.outputs):
            strobes = STROBES.get(name.split("[")[0], [])
            when = ["started", *(f"core_out{self.outputs.index(strobe)}" for strobe in strobes)]
            rows = (pair + "1" * len(when) for pair in ("01", "10"))
            lines.append(gate([f"core_out{i}", f"mutant_out{i}", *when], f"port{i}", *rows))
        ports = [f"port{i}" for i in range(len(self.outputs))]
        return "\n".join([*lines, any_of(ports, f"differs{len(shared)}"), ".end", *self.model, ""])

    def compare(self, number: int, seconds: float) -> Verdict:
        shared, end = list(self.registers), time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            (self.folder / "miter.blif").write_text(self.miter(number, shared))
            script = f"read_blif miter.blif; strash; pdr -T {int(left) + 1}"
            command = ["yosys-abc", "-c", script]
            said = subprocess.check_output(command, cwd=self.folder, text=True)
            if "non-driven" in said:
                sys.exit(f"ABC has tied nets to zero that it could not read:\n{said}")
            if "Property proved" in said:
                return Verdict.PROVED
            if failed := re.search(r"Output +(\d+) of miter .* was asserted", said):
                if int(failed[1]) == len(shared):
                    return Verdict.DIFFERS
                del shared[int(failed[1])]
            elif "UNDECIDED" not in said:
                sys.exit(f"ABC gave no verdict on mutant {number}:\n{said}")
        return Verdict.UNDECIDED
