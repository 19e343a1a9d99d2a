"""Writes a bundle into the folder that FuseSoC runs it in. FuseSoC then finds the bundle's core."""

import os
import shlex
import sys
from pathlib import Path

import yaml

from alternant import GenerateError, generate

KEYS = {"code", "name", "options"}


def main() -> None:
    request = yaml.safe_load(Path(sys.argv[1]).read_text())
    given = request.get("parameters") or {}
    if "code" not in given or set(given) - KEYS:
        sys.exit(f"alternant takes `code`, and may take `name` and `options`; it got {list(given)}")
    codes = given["code"] if isinstance(given["code"], list) else [given["code"]]
    files = [Path(request["files_root"], str(code)) for code in codes]
    # Keys may be too long for a file's name, at which `Path.is_file` raises an error.
    codes = [
        file if os.path.isfile(file) else code for file, code in zip(files, codes, strict=True)
    ]
    options = given.get("options") or []
    options = shlex.split(options) if isinstance(options, str) else options
    if "name" in given:
        options = [*options, "--name", given["name"]]
    try:
        generate(map(str, codes), Path.cwd(), map(str, options))
    except GenerateError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
