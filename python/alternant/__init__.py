"""Runs the `alternant` command from Python."""

import os
import subprocess
import sysconfig
from collections.abc import Iterable
from pathlib import Path


class GenerateError(Exception):
    """The command refused a code or its options. The message is the command's."""


def program() -> str:
    """The one that ALTERNANT names, or this package's own, or the one on the path."""
    own = Path(sysconfig.get_path("scripts"), "alternant" + sysconfig.get_config_var("EXE"))
    return os.environ.get("ALTERNANT") or (str(own) if own.is_file() else "alternant")


def generate(codes: Iterable[str], folder: Path, options: Iterable[str] = ()) -> None:
    """Writes the bundle of one code or several, with the arguments of `alternant generate`."""
    command = [program(), "generate", *options, "--output", str(folder), "--", *codes]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        raise GenerateError(run.stderr.strip())
