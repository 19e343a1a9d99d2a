"""Writes a bundle into the folder that FuseSoC runs it in. FuseSoC then finds the bundle's core.

FuseSoC starts this file with the first `python3` on the path, which may not be the one that has the
package. So it finds the package from its own place, and needs only the library of Python 3.8.
An older one hands over to the Python that installed the package.
"""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

if __name__ == "__main__":
    SITE = Path(__file__).resolve().parents[2]
    sys.path.insert(0, str(SITE))
    if sys.hexversion < 0x03080000:
        # The package is in PREFIX/lib/python3.N/site-packages, which names the Python that has it.
        FOLDERS = os.pathsep.join([str(SITE / "../../../bin"), *os.get_exec_path()])
        NEWER = shutil.which(SITE.parent.name, path=FOLDERS)
        if NEWER is None or not re.fullmatch(r"python3\.\d\d", SITE.parent.name):
            sys.exit("alternant needs Python 3.8 or later as the first `python3` on the path")
        os.execv(NEWER, [NEWER, *sys.argv])

from alternant import GenerateError, generate
from alternant.fusesoc.request import read_request

KEYS = {"code", "name", "options"}


def main() -> None:
    try:
        request = read_request(Path(sys.argv[1]).read_text())
    except ValueError as error:
        sys.exit(f"alternant cannot read its parameters: {error}")
    given = request.get("parameters") or {}
    if not given.get("code") or set(given) - KEYS:
        sys.exit(f"alternant takes `code`, and may take `name` and `options`; it got {list(given)}")
    codes = []
    for code in given["code"] if isinstance(given["code"], list) else [given["code"]]:
        file = Path(request["files_root"], str(code))
        # Keys may be too long for a file's name, at which `Path.is_file` raises an error.
        codes.append(file if os.path.isfile(file) else code)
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
