"""Prints the folder to give FuseSoC as a library or as `--cores-root`."""

from pathlib import Path

print(Path(__file__).parent)
