"""Draws codes and hardware options for the scripts that need them. The program may refuse them."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import Any

Keys = dict[str, object]
Facts = dict[str, Any]
# Gives what `info --json` says for some arguments, or raises Refused.
Describe = Callable[..., Facts]

CYCLIC = ["rs", "bch"]
FAMILIES = [*CYCLIC, "alternant", "grs", "goppa", "srivastava", "gbch", "helgert"]
UNITS = ["multiplier", "syndrome", "key-equation", "chien", "position"]
FRAME_KEYS = [
    "radius",
    "parity_at",
    "parity_mask",
    "punctured",
    "interleave",
    "bit_order",
    "data_bits",
]
CODE_KEYS = [
    "extended",
    "invert",
    "field_poly",
    "primitive_element",
    "first_root",
    "root_step",
    "basis",
    "transform",
]
# The chance of each option in a stream that allows it.
STREAM_OPTIONS = {
    "--low-latency": 0.35,
    "--erasures": 0.25,
    "--variable-length": 0.2,
    "--programmable": 0.2,
    "--message-only": 0.25,
    "--report": 0.2,
    "--errors-only": 0.15,
    "--byte-lanes": 0.15,
    "--lane-order msb-first": 0.2,
    "--ram ecp5": 0.2,
    "--reset sync-high": 0.2,
    "--reset async-low": 0.2,
}
TARGETS = ["--target ice40", "--target xc7", "--target asic"]
# For each m, a primitive polynomial that is not the default.
OTHER_FIELDS = {3: 0xD, 4: 0x19, 5: 0x29, 6: 0x61, 7: 0x83, 8: 0x187, 9: 0x221, 10: 0x481}


class Refused(Exception):
    """The program has no such code or core."""


@dataclass
class Bundle:
    codes: list[str]
    # Each is an option with its value, such as "--parallel 4".
    options: list[str]
    # Those of FEATURES that it has.
    features: set[str]

    def arguments(self) -> list[str]:
        return [*self.codes, *" ".join(self.options).split()]


def inline(family: str, keys: Keys) -> str:
    return f"{family}:" + ",".join(f"{key}={value}".replace(" ", "") for key, value in keys.items())


class Drawer:
    """One attempt at a bundle. Each method that returns one is a kind of bundle."""

    def __init__(self, rng: Random, describe: Describe) -> None:
        self.rng, self.describe = rng, describe
        self.codes: list[str] = []
        self.facts: list[Facts] = []
        self.features: set[str] = set()

    def chance(self, chance: float) -> bool:
        return self.rng.random() < chance

    def elements(self, m: int, count: int) -> list[int]:
        return [self.rng.randrange(1, 2**m) for _ in range(count)]

    def length(self, least: int, most: int) -> int:
        """Three words in four are short, and the others have up to 255 symbols."""
        most = min(most, 63 if self.chance(0.75) else 255)
        if least > most:
            raise Refused
        return most if self.chance(0.25) else self.rng.randint(least, most)

    def roots(self, family: str, m: int) -> Keys:
        """The keys of an `rs` or `bch` code that codes on one datapath have in common."""
        keys: Keys = {"m": m}
        if family == "rs" and m == 8 and self.chance(0.3):
            keys["basis"] = "ccsds-dual"
        elif m in OTHER_FIELDS and self.chance(0.15):
            keys["field_poly"] = OTHER_FIELDS[m]
        if self.chance(0.4):
            keys["first_root"] = self.rng.choice([0, self.rng.randrange(2**m - 1)])
        for key in ("root_step", "primitive_element"):
            if self.chance(0.12):
                keys[key] = self.rng.randrange(2, 2**m)
        return keys

    def size(self, family: str, m: int, most_checks: int) -> Keys:
        checks = self.rng.randint(2, most_checks)
        if family == "rs":
            n = self.length(checks + 1, 2**m - 1)
            return {"n": n, "k": n - checks}
        return {"n": self.length(m + 1, 2**m - 1), "designed_distance": checks + 1}

    def degree(self) -> int:
        return self.rng.randint(3, 8) if self.chance(0.85) else self.rng.choice([2, *range(9, 15)])

    def alphabet(self, m: int) -> int:
        subfields = [2**bits for bits in range(1, m + 1) if m % bits == 0]
        return 2 if self.chance(0.5) else self.rng.choice(subfields)

    def family_keys(self, family: str, most_checks: int = 10) -> Keys:
        rng, checks = self.rng, self.rng.randint(2, min(most_checks, 7))
        if family in CYCLIC:
            m = self.degree()
            alphabet = {"q": self.alphabet(m)} if family == "bch" else {}
            return self.roots(family, m) | self.size(family, m, most_checks) | alphabet
        if family == "hsiao":
            return {"k": rng.randint(1, 128)}
        if family == "helgert":
            return self.helgert_keys(rng.randint(1, 3))
        if family == "gbch":
            m, n = rng.choice([(3, 7), (4, 15), (5, 31), (6, 21), (6, 63)])
            p, g = self.elements(m, rng.randint(1, 3)), self.elements(m, checks + 1)
            return {"m": m, "q": self.alphabet(m), "n": n, "p_poly": p, "g_poly": g}
        m = rng.randint(3, 7)
        n = self.length(checks + 1, 2**m)
        keys: Keys = {"m": m, "q": 2**m if family == "grs" else self.alphabet(m), "n": n}
        keys |= rng.choice([{"locators": "all"}, {"locators": "random", "seed": rng.randrange(99)}])
        if family == "goppa":
            return keys | {"goppa_poly": "random", "t": (checks + 1) // 2}
        if self.chance(0.6):
            keys["multipliers"] = self.elements(m, n)
        if family == "grs":
            return keys | {"k": n - checks}
        if family == "srivastava":
            order = rng.randint(1, 2)
            return keys | {"poles": self.elements(m, checks // order), "order": order}
        if self.chance(0.2):
            keys["transform"] = [self.elements(m, checks) for _ in range(checks)]
        return keys | {"checks": checks}

    def helgert_keys(self, order: int) -> Keys:
        mu = self.rng.randint(2, 4)
        m = mu * self.rng.randint(3, 5)
        return {"m": m, "mu": mu, "order": order, "w": self.rng.randrange(2, 2**m)}

    def add_code(self, family: str, keys: Keys, chances: dict[str, float]) -> None:
        """Adds the code, with each further key by its chance."""
        rng, keys = self.rng, dict(keys)
        wanted = [key for key, chance in chances.items() if self.chance(chance)]
        keys |= {key: "true" for key in ("extended", "invert") if key in wanted}
        # Only the code's own figures are needed, and this is the quickest hardware to plan.
        hardware = ["--memory"] if family == "hsiao" else ["--unit", "multiplier"]
        one_word = {key: keys[key] for key in keys if key not in ("interleave", "data_bits")}
        plain = self.describe(inline(family, one_word), *hardware)
        n, k, message = plain["n"], plain["k"], plain["message_positions"]
        if "radius" in wanted:
            keys["radius"] = rng.randint(0, plain["t"])
        if "parity_at" in wanted and family in (*CYCLIC, "grs"):
            keys["parity_at"] = at = rng.randint(0, k)
            end = at + n - k - ("extended" in keys)
            message = [*range(at), *range(end, end + k - at)]
        if "parity_mask" in wanted:
            keys["parity_mask"] = [rng.randrange(plain["q"]) for _ in range(n - k)]
        if "punctured" in wanted:
            parity = [position for position in range(n) if position not in message]
            count = rng.randint(1, max(1, min(3, plain["designed_distance"] - 2)))
            keys["punctured"] = rng.choice([parity[-count:], sorted(rng.sample(parity, count))])
        if "bit_order" in wanted:
            keys["bit_order"] = rng.choice(["lsb-first", rng.sample(range(8), 8)])
        if "data_bits" in wanted:
            keys["data_bits"] = rng.randint(1, plain["symbol_bits"])
        self.codes.append(inline(family, keys))
        self.facts.append(plain)
        self.features |= {family, *keys}

    def add_set(self, common: Keys, chances: dict[str, float]) -> None:
        """Adds two to four codes. Most of them can share a datapath."""
        family, m = self.rng.choice(CYCLIC), self.rng.randint(4, 8)
        shared = self.roots(family, m)
        for _ in range(self.rng.randint(2, 4)):
            own_m, roots = m, shared
            if self.chance(0.25):
                own_m += self.rng.randint(0, 1) if family == "bch" else 0
                roots = self.roots(family, own_m)
            self.add_code(family, roots | self.size(family, own_m, 6) | common, chances)

    def shortest(self) -> int:
        return int(min(facts["n"] for facts in self.facts))

    def lanes(self, words: int = 1) -> int:
        """Mostly a few. For a frame of several `words`, a divisor or a multiple of that."""
        if words > 1:
            divisors = [lanes for lanes in range(1, words + 1) if words % lanes == 0]
            return self.rng.choice([*divisors, words * self.rng.randint(2, 4)])
        most = self.rng.choice([1, 4, 8, 8, 32])
        return self.rng.randint(1, min(most, self.shortest()))

    def depth(self) -> int:
        return self.rng.choice([2, 2, 3, 4, 5, 6, 8])

    def options(self, without: str = "") -> list[str]:
        """Options of a stream, but for those named in `without`."""
        drawn = [option for option, chance in STREAM_OPTIONS.items() if self.chance(chance)]
        drawn = [option for option in drawn if option.split()[0] not in without.split()]
        if "--reset sync-high" in drawn and "--reset async-low" in drawn:
            drawn.remove("--reset sync-high")
        if "--report" in drawn and "--errors-only" in drawn:
            drawn.remove("--report")
        if "--solver-cycles" not in without and self.chance(0.25):
            distance = max(facts["designed_distance"] for facts in self.facts)
            drawn.append(f"--solver-cycles {self.rng.randint(distance // 2, 4 * distance)}")
        if self.chance(0.15):
            words = max(facts["n"] * facts["interleave"] for facts in self.facts)
            drawn.append(f"--max-latency {self.rng.randint(20, 20 + 2 * words)}")
        if "--programmable" not in drawn and self.chance(0.1):
            drawn.append(f"--max-encoder-latency {self.rng.randint(2, 12)}")
        return drawn

    def finish(self, lanes: int, options: list[str]) -> Bundle:
        options = [f"--parallel {lanes}"] * (lanes > 1) + options
        if self.chance(0.1):
            options.append("--name link")
        if "--ram ecp5" not in options and self.chance(0.4):
            options.append(self.rng.choice(TARGETS))
        names = {name for option in options for name in (option, option.split()[0])}
        return Bundle(self.codes, options, (self.features | names) & set(FEATURES))

    def stream(self) -> Bundle:
        family = self.rng.choice([*FAMILIES, *CYCLIC])
        self.add_code(family, self.family_keys(family), {"extended": 0.2, "invert": 0.2})
        return self.finish(self.lanes(), self.options())

    def frame(self) -> Bundle:
        family = self.rng.choice([*FAMILIES, *CYCLIC, *CYCLIC])
        words = self.depth() if self.chance(0.35) else 1
        keys = self.family_keys(family) | ({"interleave": words} if words > 1 else {})
        self.add_code(family, keys, dict.fromkeys(["extended", "invert", *FRAME_KEYS], 0.25))
        return self.finish(self.lanes(words), self.options("--programmable"))

    def byte_stream(self) -> Bundle:
        family, m, bits = self.rng.choice(
            [("bch", 7, 1), ("bch", 9, 1), ("rs", 4, 4), ("rs", 8, 8)]
        )
        k = 8 // bits * self.rng.randint(1, 5 if m == 4 else 12)
        common: Keys = {"interleave": 2} if self.chance(0.2) else {}
        if self.chance(0.5):
            common["bit_order"] = self.rng.choice(["lsb-first", self.rng.sample(range(8), 8)])
        for _ in range(2 if self.chance(0.25) else 1):
            keys = {"m": m, "k": k, "t": self.rng.randint(1, 4)} | common
            self.add_code(family, keys, {"invert": 0.3, "parity_mask": 0.2, "radius": 0.1})
        options = self.options("--programmable --byte-lanes --lane-order")
        return self.finish(8 // bits * self.rng.randint(1, 4), ["--bytes", *options])

    def packed_stream(self) -> Bundle:
        """Bytes for a code whose message symbols store fewer bits than they have."""
        m, bits, lanes = self.rng.choice([(10, 8, 1), (9, 8, 1), (8, 4, 2), (6, 2, 4), (7, 6, 4)])
        keys: Keys = {"m": m, "k": lanes * self.rng.randint(2, 9), "t": self.rng.randint(1, 4)}
        chances = {"invert": 0.3, "parity_mask": 0.2, "bit_order": 0.5}
        self.add_code("rs", keys | {"data_bits": bits}, chances)
        of_words = "--programmable --variable-length --erasures --report --errors-only"
        options = self.options(f"{of_words} --byte-lanes --lane-order")
        return self.finish(lanes * self.rng.randint(1, 2), ["--bytes", *options])

    def step_by_step(self) -> Bundle:
        self.add_code("helgert", self.helgert_keys(2), {"invert": 0.2, "parity_mask": 0.2})
        options = self.options("--erasures --programmable --variable-length --solver-cycles")
        return self.finish(min(self.lanes(), 4), ["--algorithm step-by-step", *options])

    def code_set(self) -> Bundle:
        words = self.depth() if self.chance(0.2) else 1
        chances = dict.fromkeys(["extended", "invert", *FRAME_KEYS], self.rng.choice([0, 0.15]))
        self.add_set({"interleave": words} if words > 1 else {}, chances)
        return self.finish(self.lanes(words), self.options("--programmable"))

    def interleaved_datapaths(self) -> Bundle:
        """With more than one lane, the words of a frame are on several datapaths."""
        words, options = self.depth(), []
        if self.chance(0.5):
            self.add_set({"interleave": words}, {"invert": 0.1})
        else:
            family, options = self.rng.choice(CYCLIC), ["--variable-length"]
            self.add_code(family, self.family_keys(family, 6) | {"interleave": words}, {})
        options = [*dict.fromkeys(options + self.options("--programmable"))]
        lanes = self.lanes(words)
        return self.finish(lanes if lanes > 1 else words, options)

    def wide_set(self) -> Bundle:
        """The shortest word is a beat or two, and the messages have the parity in their middle."""
        self.add_set({}, {"parity_at": 0.6})
        if "parity_at" not in self.features or self.shortest() > 32:
            raise Refused
        options = self.options("--programmable --variable-length --message-only")
        lanes = self.rng.choice([self.shortest(), self.rng.randint(2, self.shortest())])
        return self.finish(lanes, ["--message-only", *options])

    def line(self) -> Bundle:
        """The cores on a bus, or a link with or without one."""
        family, words = self.rng.choice(CYCLIC), self.rng.choice([1, 1, 2, 3])
        keys = self.family_keys(family, 6) | ({"interleave": words} if words > 1 else {})
        self.add_code(family, keys, dict.fromkeys(["invert", *FRAME_KEYS], 0.1))
        link: Keys = {
            "sync": [self.rng.randrange(256) for _ in range(self.rng.randint(1, 4))],
            "scrambler": f"0x1a9,scrambler_seed={self.rng.randint(1, 255)}",
            "convolutional": [self.rng.randint(2, 6), self.rng.randint(1, 4)],
        }
        link = {key: value for key, value in link.items() if self.chance(0.35)}
        self.codes[0] += inline("", link).replace(":", ",").rstrip(",")
        self.features |= set(link)
        drawn = ["--low-latency", "--message-only", "--ram ecp5", "--reset async-low"]
        options = [option for option in drawn if self.chance(0.25)]
        if link and self.chance(0.5):
            return self.finish(self.lanes(words), options)
        return self.finish(1, [f"--bus {self.rng.randint(1, 48)}", *options])

    def memory(self) -> Bundle:
        family = self.rng.choice([*FAMILIES, *CYCLIC, "hsiao", "hsiao"])
        keys = ["extended", "invert", "radius", "parity_at", "parity_mask", "punctured"]
        self.add_code(family, self.family_keys(family, 6), dict.fromkeys(keys, 0.15))
        stages = [f"--stages {self.rng.randint(1, 6)}"] * self.chance(0.7)
        return self.finish(1, ["--memory", *stages, *["--low-latency"] * self.chance(0.3)])

    def unit(self) -> Bundle:
        unit, family = self.rng.choice(UNITS), self.rng.choice(FAMILIES)
        if unit == "position":
            self.add_code("helgert", self.helgert_keys(2), {"invert": 0.2})
        else:
            self.add_code(family, self.family_keys(family), {"extended": 0.2, "invert": 0.2})
        of_cores = "--low-latency --erasures --variable-length --programmable --message-only"
        options = self.options(f"{of_cores} --report --errors-only --byte-lanes")
        return self.finish(self.lanes(), [f"--unit {unit}", *options])


# Each kind of bundle, with its share of all in percent.
KINDS: dict[str, tuple[Callable[[Drawer], Bundle], int]] = {
    "stream": (Drawer.stream, 17),
    "stream with frame keys": (Drawer.frame, 15),
    "stream of bytes": (Drawer.byte_stream, 5),
    "stream of bytes with data_bits": (Drawer.packed_stream, 2),
    "step-by-step stream": (Drawer.step_by_step, 2),
    "set": (Drawer.code_set, 13),
    "set with parity_at and --message-only at wide beats": (Drawer.wide_set, 12),
    "interleaved datapaths with a variable length or a set": (Drawer.interleaved_datapaths, 8),
    "bus or link": (Drawer.line, 6),
    "memory core": (Drawer.memory, 10),
    "unit": (Drawer.unit, 10),
}
# All that is counted, so that the report also shows what was never drawn.
FEATURES = [
    *FAMILIES,
    "hsiao",
    *CODE_KEYS,
    *FRAME_KEYS,
    *STREAM_OPTIONS,
    *TARGETS,
    *["--parallel", "--solver-cycles", "--bytes", "--algorithm step-by-step", "--name"],
    *["--max-latency", "--max-encoder-latency", "--memory", "--stages"],
    *["--bus", "sync", "scrambler", "convolutional"],
    *(f"--unit {unit}" for unit in UNITS),
]
