"""Runs the `alternant` command from Python."""

# FuseSoC may load this file in a Python that is older than the package asks for.
from __future__ import annotations

import os
import subprocess
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path


class GenerateError(Exception):
    """The command refused a code or its options. The message is the command's."""


def program() -> str:
    """The one that ALTERNANT names, or this package's own, or the one on the path."""
    if named := os.environ.get("ALTERNANT"):
        return named
    name = "alternant" + sysconfig.get_config_var("EXE")
    # The installer's list of files says where the program is, whichever Python runs this.
    site = Path(__file__).resolve().parent.parent
    wheels = metadata.distributions(name="alternant", path=[str(site)])
    places = [site / file for wheel in wheels for file in wheel.files or () if file.name == name]
    places.append(Path(sysconfig.get_path("scripts"), name))
    return next((os.path.normpath(place) for place in places if place.is_file()), "alternant")


def generate(codes: Iterable[str], folder: Path, options: Iterable[str] = ()) -> None:
    """Writes the bundle of one code or several, with the arguments of `alternant generate`."""
    command = [program(), "generate", *options, "--output", str(folder), "--", *codes]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        raise GenerateError(run.stderr.strip())
