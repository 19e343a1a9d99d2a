"""Records what the program of a release does, in the formats of README.md."""

import hashlib
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent

TYPES = {bool: "<boolean>", int: "<integer>", float: "<number>", str: "<string>"}
# JSON keys whose number of entries is not promised either.
SHAPES = {"cells": {"<any>": "<integer>"}, "next_without_stall": "<array>"}


def masked(value: Any, free: Collection[str], is_free: bool = False) -> Any:
    """`value` with types in place of the values under the keys `free`."""
    if isinstance(value, dict):
        return {
            key: SHAPES.get(key) or masked(item, free, is_free or key in free)
            for key, item in value.items()
        }
    if isinstance(value, list):
        return [masked(item, free, is_free) for item in value]
    return TYPES[type(value)] if is_free and value is not None else value


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def spell(symbols: list[str], q: int) -> str:
    return ("" if q == 2 else " ").join(symbols)


class Recorder:
    """Runs the program in a scratch folder, and gathers a transcript."""

    def __init__(self, program: Path, folder: Path, data: Path) -> None:
        self.program = program
        self.data = data
        self.folder = folder
        self.lines: list[str] = []
        self.random = random.Random(1)

    def call(self, *arguments: str, given: str = "", status: int = 0) -> bytes:
        run = subprocess.run(
            [self.program, *arguments],
            input=given.encode(),
            cwd=self.folder,
            env={"PATH": "", "ALTERNANT_TOOLS": str(HERE / "tools")},
            capture_output=True,
            check=False,
        )
        if run.returncode != status:
            sys.exit(f"{' '.join(arguments)}: status {run.returncode}\n{run.stderr.decode()}")
        return run.stdout

    def keep(self, name: str, contents: bytes) -> None:
        for path in (self.folder / name, self.data / name):
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(contents)

    def finish(self, name: str) -> None:
        self.keep(name, "\n".join(self.lines).lstrip().encode() + b"\n")
        self.lines = []

    def run(self, line: str, given: str = "", status: int = 0, writes: str = "") -> bytes:
        self.lines += ["", f"$ {line}", *(f"< {text}" for text in given.splitlines())]
        self.lines += [f"? {status}"] if status else []
        self.lines += [f"+ {name}" for name in writes.split()]
        return self.call(*line.split(), given=given, status=status)

    def text(self, line: str, given: str = "", status: int = 0) -> list[str]:
        printed = self.run(line, given, status).decode().splitlines()
        self.lines += [f"> {text}" for text in printed]
        return printed

    def file(self, line: str, name: str, status: int = 0) -> bytes:
        printed = self.run(line, status=status)
        self.keep(name, printed)
        self.lines.append(f"= {name}")
        return printed

    def digest(self, line: str, status: int = 0) -> None:
        printed = self.run(line, status=status)
        self.lines.append(f"~ {sha256(printed)}")

    def report(self, line: str, free: str = "", only: str = "") -> None:
        value = json.loads(self.run(f"{line} --json"))
        if only:
            value = {key: value[key] for key in only.split()}
        self.lines.append(f"json {json.dumps(masked(value, free.split()))}")

    def info(self, code: str) -> Any:
        return json.loads(self.call("info", code, "--json"))

    def bundle(self, case: str) -> None:
        """Records the files outside rtl/, and the ports of each module that no other uses."""
        self.run(f"generate {case} -o out")
        files = sorted(path for path in (self.folder / "out").rglob("*") if path.is_file())
        others = [str(path.relative_to(self.folder)) for path in files if path.parent.name != "rtl"]
        self.lines.append(f"+ {' '.join(others)}")
        modules = {p.stem: re.sub("//.*", "", p.read_text()) for p in files if "rtl" in p.parts}
        for name, text in modules.items():
            if any(re.search(rf"^\s*{name}\s", other, re.MULTILINE) for other in modules.values()):
                continue
            header = text.split(f"module {name} (")[1].split(");")[0]
            words = [word for word in header.split() if word not in ("wire", "reg")]
            self.lines.append(f"module {name} {' '.join(words)}")


def presets(r: Recorder, earlier: Collection[str] = ()) -> None:
    """Writes presets.txt, without the names that an earlier release has recorded."""
    for row in r.call("presets", "--descriptions").decode().splitlines():
        name, description = row.split(maxsplit=1)
        if name in earlier:
            continue
        info = r.info(name)
        n, k, q, t = (info[key] for key in "nkqt")
        message = spell([f"{(i * i // 7 + i) % q:x}" for i in range(k)], q)
        word = r.call("encode", name, given=message).rstrip()
        r.lines.append(f"{name} {n} {k} {t} {q} {description} {sha256(word)}")
    r.finish("presets.txt")


def flags(r: Recorder, earlier: Collection[str] = ()) -> None:
    """Writes flags.txt, without the lines that an earlier release has recorded."""
    commands = re.findall(r"^  (\w+)  ", r.call("-h").decode(), re.MULTILINE)
    for command in (command for command in commands if command != "help"):
        page = r.call(command, "-h").decode().split("Examples:")[0]
        for entry in re.split(r"\n(?=  -\w, |      --)", page)[1:]:
            spelling = entry.strip().split("  ")[0]
            entry = " ".join(entry.split())
            values = [" 1" if "<" in spelling else ""]
            if listed := re.search(r"possible values: ([^]]*)", entry):
                values = [f" {value}" for value in listed[1].split(", ")]
            elif "<RATE>" in spelling:
                values = [" 1e-9"]
            elif "<DATA+SPARE>" in spelling:
                values = [" 2048+64"]
            for flag in re.findall(r"--?[a-z][a-z-]*", spelling.split("<")[0]):
                r.lines += [f"{command} {flag}{value}" for value in values]
    r.lines = [line for line in r.lines if line not in earlier]
    r.finish("flags.txt")


def record(script: str, usage: str, parts: Iterable[Callable[[Recorder], None]]) -> None:
    """Runs the parts with the program on the command line, and fills data/ beside `script`."""
    program = shutil.which(sys.argv[1]) if len(sys.argv) == 2 else None
    if program is None:
        sys.exit(usage)
    data = Path(script).resolve().parent / "data"
    with tempfile.TemporaryDirectory() as folder:
        recorder = Recorder(Path(program).resolve(), Path(folder), data)
        for part in parts:
            part(recorder)
