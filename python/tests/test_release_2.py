"""The package's public names in release 2. Later releases must not need to edit these tests."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import yaml
from litex.build.generic_platform import GenericPlatform
from litex.gen import LiteXModule

from alternant import GenerateError, generate, program
from alternant.fusesoc import generator
from alternant.litex import HANDSHAKE, PORT, STREAMS, Core, Cores


def payload(endpoint):
    return dict(endpoint.description.payload_layout)


class Release2(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.platform = GenericPlatform("none", [])

    def test_the_environment_names_the_program(self):
        with mock.patch.dict(os.environ, ALTERNANT="my-alternant"):
            self.assertEqual(program(), "my-alternant")

    def test_generate_writes_a_bundle_or_raises_the_message(self):
        codes = ["rs:n=7,k=3", "rs:n=7,k=5"]
        generate(codes=iter(codes), folder=self.folder, options=iter(["--name", "link"]))
        self.assertTrue((self.folder / "include/link_codes.vh").is_file())
        self.assertTrue(issubclass(GenerateError, Exception))
        with self.assertRaisesRegex(GenerateError, "no-such-preset"):
            generate(["no-such-preset"], self.folder)

    def test_cores_have_their_endpoints(self):
        options = ["--parallel", "2", "--variable-length", "--erasures"]
        cores = Cores(
            platform=self.platform,
            code="rs:n=15,t=1..3",
            name="link",
            folder=str(self.folder),
            options=options,
        )
        self.assertEqual(cores.platform, self.platform)
        self.assertEqual((cores.name, cores.folder), ("link", self.folder))
        encoder, decoder = cores.encoder(), cores.decoder()
        self.assertIsInstance(encoder, Core)
        self.assertIsInstance(decoder, LiteXModule)
        fields = {"data": 8, "keep": 2, "id": 2}
        self.assertEqual([payload(encoder.sink), payload(encoder.source)], [fields, fields])
        self.assertEqual(payload(decoder.sink), fields | {"user": 2})
        self.assertEqual(payload(decoder.source), fields | {"user": 16})
        sources = [source[0] for source in self.platform.sources]
        self.assertIn(str(self.folder / "rtl/link_decoder.v"), sources)

    def test_other_ports_are_attributes(self):
        generate(["rs:n=15,k=11"], self.folder, ["--name", "link", "--programmable"])
        core = Core(platform=self.platform, bundle=self.folder, top="link_decoder")
        ports = [core.table_write, core.table_address, core.table_locator, core.table_multiplier]
        self.assertEqual([len(port) for port in ports], [1, 4, 4, 4])

    def test_a_memory_core_has_no_wrapper(self):
        cores = Cores(
            self.platform, "hsiao:k=4", name="m", folder=self.folder, options=["--memory"]
        )
        self.assertRaises(ValueError, cores.decoder)

    def test_the_constants_are_there(self):
        self.assertEqual(STREAMS, {"s_axis_t": "sink", "m_axis_t": "source"})
        self.assertLessEqual({"valid", "ready", "last"}, set(HANDSHAKE))
        self.assertEqual(PORT.findall("  input  wire [7:0] data,"), [("input", "7", "data")])
        self.assertLessEqual({"code", "name", "options"}, generator.KEYS)
        self.assertTrue(callable(generator.main))

    def test_the_module_prints_the_folder_of_the_generator(self):
        printed = subprocess.check_output([sys.executable, "-m", "alternant.fusesoc"], text=True)
        core = yaml.safe_load(Path(printed.strip(), "generator.core").read_text())
        self.assertTrue(core["name"].startswith("alternant:tools:generator:"))
        self.assertIn("alternant", core["generators"])
