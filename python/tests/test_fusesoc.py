"""The generator as FuseSoC runs it, when the first `python3` on the path has no package at all."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
import venv
from pathlib import Path

import yaml

import alternant

EXAMPLE = Path(__file__).resolve().parents[2] / "examples/fusesoc/link.core"


class Generator(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        venv.create(self.folder / "bare", symlinks=True)
        self.cores = self.folder / "my cores é"
        self.cores.mkdir()

        # The files of the wheel, where pip puts them. Its program is not on the path.
        self.site = self.folder / "prefix/lib/python3/site-packages"
        shutil.copytree(Path(alternant.__file__).parent, self.site / "alternant")
        info = self.site / "alternant-0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text("Name: alternant\nVersion: 0\n")
        (info / "RECORD").write_text("../../../bin/alternant,,\n")
        (self.folder / "prefix/bin").mkdir()
        program = Path(shutil.which(alternant.program())).resolve()
        (self.folder / "prefix/bin/alternant").symlink_to(program)

    def set_up_example(self, parameters=None):
        """Runs FuseSoC's first stage, and gives its result and the names of the Verilog files."""
        core = yaml.safe_load(EXAMPLE.read_text())
        if parameters is not None:
            core["generate"]["dvb"]["parameters"] = parameters
        (self.cores / "link.core").write_text(yaml.dump(core, sort_keys=False).replace(" null", ""))
        roots = ["--cores-root", self.site / "alternant/fusesoc", "--cores-root", self.cores]
        target = ["run", "--setup", "--target", "lint", "example:ecc:link"]
        run = subprocess.run(
            [Path(sys.executable).with_name("fusesoc"), *roots, *target],
            cwd=self.folder,
            env={"PATH": f"{self.folder}/bare/bin{os.pathsep}{os.defpath}", "HOME": self.folder},
            capture_output=True,
            text=True,
        )
        return run, {path.name: path for path in self.folder.glob("build/**/*.v")}

    def test_the_example_gets_its_decoder(self):
        run, files = self.set_up_example()
        self.assertEqual(run.returncode, 0, run.stderr)
        self.assertIn("[31:0] s_axis_tdata", files["dvb_decoder.v"].read_text())

    def test_lists_and_a_file_beside_the_core_are_taken(self):
        (self.cores / "code.toml").write_text('family = "rs"\nn = 15\nk = 11\n')
        run, files = self.set_up_example(
            {"code": ["code.toml", "rs:n=15, k=13"], "name": "dvb", "options": ["--parallel", 4]}
        )
        self.assertEqual(run.returncode, 0, run.stderr)
        for port in ["[15:0] s_axis_tdata", "s_axis_tid"]:
            self.assertIn(port, files["dvb_decoder.v"].read_text())

    def test_a_refusal_has_its_reason(self):
        for parameters, reason in [
            ({"code": "no-such-preset"}, "no-such-preset"),
            ({"code": "rs:n=7,k=3", "width": 4}, "it got ['code', 'width']"),
        ]:
            run, _ = self.set_up_example(parameters)
            self.assertNotEqual(run.returncode, 0)
            self.assertIn(reason, run.stderr)
            self.assertNotIn("Traceback", run.stderr)
