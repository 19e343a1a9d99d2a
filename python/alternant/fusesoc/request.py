"""Reads the YAML file in which FuseSoC gives a generator its parameters.

FuseSoC starts the generator with the first `python3` on the path, which need not have PyYAML. The
file is never written by hand: it is the output of `yaml.dump`, so it has only block mappings, block
lists and scalars. Every scalar but `null` is read as text, since it ends on a command line.
"""

from __future__ import annotations

import re
from typing import Any

ENTRY = re.compile(r"""([^\s'"].*?|'(?:[^']|'')*'|"(?:[^"\\]|\\.)*"):(?: |$)""")
EMPTY = ("null", "[]", "{}")
# The escapes that YAML has and Python lacks. The others mean the same in both.
ESCAPES = {"e": "\x1b", " ": " ", "/": "/", "N": "\x85", "_": "\xa0", "L": "\u2028", "P": "\u2029"}
ESCAPE = re.compile(r"\\(\n *|x..|u.{4}|U.{8}|.)|(\n[\n ]*)")


def read_request(text: str) -> Any:
    """Dictionaries, lists and strings, with None for `null` and for an empty collection."""
    return read_node(text.rstrip("\n").split("\n"))


def read_node(lines: list[str]) -> Any:
    """The value in these lines, of which the first starts with the value itself."""
    if lines[0].startswith("- "):
        return [read_node([item[0][2:], *outdent(item[1:])]) for item in blocks(lines)]
    if ENTRY.match(lines[0]):
        return dict(map(read_entry, blocks(lines, continued=(" ", "- "))))
    return read_scalar("\n".join(lines))


def blocks(lines: list[str], continued: tuple[str, ...] = (" ",)) -> list[list[str]]:
    """Groups each line with the following ones that are empty or start as `continued` says."""
    groups = [[lines[0]]]
    for line in lines[1:]:
        # A quoted scalar that ends in a line break may have its closing quote in the first column.
        if line in ("", "'") or line.startswith(continued):
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups


def outdent(lines: list[str]) -> list[str]:
    return [re.sub("^  ", "", line) for line in lines]


def read_entry(lines: list[str]) -> tuple[str | None, Any]:
    entry = ENTRY.match(lines[0])
    if entry is None:
        raise ValueError(f"`{lines[0]}` is not a key and a value")
    key, rest = read_scalar(entry[1]), lines[0][entry.end() :]
    if rest or len(lines) == 1:
        return key, read_scalar("\n".join([rest, *lines[1:]]))
    # A list stands in the column of its key, and a mapping two columns further.
    return key, read_node(lines[1:] if lines[1].startswith("- ") else outdent(lines[1:]))


def read_scalar(text: str) -> str | None:
    if text in EMPTY:
        return None
    if text.startswith(("&", "*", "!")):
        raise ValueError(f"`{text}` is an anchor, an alias or a tag; write the value itself")
    if text.startswith('"'):
        return ESCAPE.sub(unescape, text[1:-1])
    if text.startswith("'"):
        text = text[1:-1].replace("''", "'")
    return re.sub(r"\n[\n ]*", lambda breaks: unfold(breaks[0]), text)


def unfold(breaks: str) -> str:
    """One line break in a long scalar stands for a space, and each further one for itself."""
    return "\n" * (breaks.count("\n") - 1) or " "


def unescape(match: re.Match[str]) -> str:
    if match[2]:
        return unfold(match[2])
    if match[1].startswith("\n"):
        return ""
    return ESCAPES.get(match[1]) or match[0].encode().decode("unicode_escape")
