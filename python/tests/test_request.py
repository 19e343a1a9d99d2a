"""The reader of FuseSoC's requests, against what PyYAML writes."""

import random
import unittest

import yaml

from alternant.fusesoc.request import read_request

PLAIN = ["rs:n=15,k=11", "--parallel", "4", "true", "null", " ", " ", " ", "x" * 30]
QUOTED = ["'", '"', ": ", " #", "- ", "[", "{}", "&", "\\", "\n", "  "]
ESCAPED = ["\t", "\x1b", "\x85", "\xa0", "é", "\u2028", "码", "\U0001f4be"]


class Reader(unittest.TestCase):
    def test_any_text_comes_back(self):
        draw = random.Random(1)

        def text():
            pieces = draw.choice([PLAIN, PLAIN + QUOTED, PLAIN + QUOTED + ESCAPED])
            return "".join(draw.choices(pieces, k=draw.choice([0, 1, 3, 40])))

        # FuseSoC takes the second if it is installed, and the two fold long lines differently.
        for dumper in (yaml.SafeDumper, getattr(yaml, "CSafeDumper", yaml.SafeDumper)):
            for _ in range(500):
                given = {"code": [text(), text()], "name": text(), "options": text()}
                request = {"files_root": text(), "parameters": given, "vlnv": text()}
                written = yaml.dump(request, Dumper=dumper, sort_keys=False)
                self.assertEqual(read_request(written), request, written)

    def test_a_number_is_text_and_an_empty_value_is_none(self):
        written = yaml.dump({"a": [4, [5], {"b": 6}], "c": None, "d": [], "e": {}})
        expected = {"a": ["4", ["5"], {"b": "6"}], "c": None, "d": None, "e": None}
        self.assertEqual(read_request(written), expected)

    def test_an_alias_is_refused(self):
        shared = ["--erasures"]
        with self.assertRaisesRegex(ValueError, "alias"):
            read_request(yaml.dump({"code": shared, "options": shared}))
