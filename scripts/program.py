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


def report(*arguments: str) -> dict[str, Any]:
    """What a command prints with --json. If it fails, the script ends with its message."""
    command = [program(), *arguments, "--json"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(f"alternant {' '.join(arguments)}\n{run.stderr.rstrip()}")
    return json.loads(run.stdout)


def markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
