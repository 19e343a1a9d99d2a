"""The part of check-clients that uses the wheel, in a clean virtual environment."""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

from program import ROOT

TOOLS = ROOT / ".venv" / "bin"


def check_wheel(folder: Path, profile: str) -> None:
    """Builds the wheel with this Cargo profile, and uses it in `folder`."""
    tools, wheels = folder / "venv" / "bin", folder / "wheels"
    build = [str(TOOLS / "maturin"), "build", "--profile", profile, "--out", str(wheels)]
    subprocess.run(build, cwd=ROOT, check=True)
    venv.create(tools.parent, with_pip=True)
    environment = {name: value for name, value in os.environ.items() if name != "ALTERNANT"}
    environment["PATH"] = f"{tools}{os.pathsep}{os.defpath}"

    def expect(what: str, text: str, command: str) -> None:
        run = subprocess.run(
            command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
        )
        if run.returncode != 0 or text not in run.stdout + run.stderr:
            sys.exit(f"{run.stdout}{run.stderr}\nnot so: {what}")
        print(f"ok: {what}", flush=True)

    for example in ["fusesoc/link.core", "litex/test_link.py"]:
        shutil.copy(ROOT / "examples" / example, folder)
    shutil.copy(ROOT / "scripts" / "clients.txt", folder)
    expect("the wheel installs alone", "alternant", "pip install --no-index wheels/*.whl")
    verify = "alternant generate qr-rs-26-16 -o out --verify && rm -r out"
    expect("it generates and verifies a core", "_decoder: ", verify)
    expect("its clients install", "litex", "pip install --constraint clients.txt fusesoc litex")
    roots = '--cores-root "$(python -m alternant.fusesoc)" --cores-root .'
    lint = f"fusesoc {roots} run --target lint example:ecc:link && find build -name '*.v'"
    expect("FuseSoC builds a core from a code's name", "dvb_decoder.v", lint)
    venv.create(folder / "bare")
    bare = f'rm -r build && PATH="$PWD/bare/bin:$PATH" {lint}'
    expect("it does so with another python3 first on the path", "dvb_decoder.v", bare)
    expect("a LiteX design corrects its words", "PASS", "python test_link.py")
