"""Builds and runs the alternant program for the scripts in this folder."""

import functools
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


@functools.cache
def program(profile: str = "dev") -> Path:
    """The program that ALTERNANT names, or else this checkout's, freshly built."""
    if given := os.environ.get("ALTERNANT"):
        return Path(given).resolve()
    command = ["cargo", "build", "--package", "alternant", "--profile", profile]
    command += ["--message-format", "json-render-diagnostics"]
    build = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if build.returncode != 0:
        sys.exit(2)
    messages = map(json.loads, build.stdout.splitlines())
    return next(Path(message["executable"]) for message in messages if message.get("executable"))


def output(*arguments: str, profile: str = "dev", given: str = "") -> str:
    """What a command prints. If it fails, the script ends with its message."""
    command = [program(profile), *arguments]
    run = subprocess.run(command, cwd=ROOT, input=given, capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(f"alternant {' '.join(arguments)}\n{run.stderr.rstrip()}")
    return run.stdout


def report(*arguments: str, profile: str = "dev") -> dict[str, Any]:
    """What a command prints with --json."""
    return json.loads(output(*arguments, "--json", profile=profile))


def measure(*arguments: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes of a command in a release build.

    The memory is an upper bound: it starts at that of this script.
    """
    child = subprocess.Popen([program("release"), *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"alternant {' '.join(arguments)} failed")
    kilobyte = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * kilobyte / 1e6


def markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
