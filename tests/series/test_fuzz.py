"""Any bytes give a series or an InputError, and nothing else."""

import random
import re

import numpy as np
import pytest

from storage_xl import InputError, read_series, read_weather
from tests.series.test_awkward import SMALL, path_of
from tests.series.test_prices import LAYOUTS, market
from tests.series.test_real_shapes import SHAPES

SAMPLES = [path_of(name).read_bytes() for name in SMALL] + ["\n".join(rows).encode() for rows in SHAPES.values()]
SAMPLES += ["\n".join(layout(market("2023-10-28", "h"))).encode() for layout in LAYOUTS]
PIECES = [
    *(b"", b",", b";", b"\t", b'"', b"\n", b"\r", b" ", b"-", b"#", b":", b".", b"<", b"[", b"{", b"\x00", b"\xff"),
    *(b"0", b"-999", b"1e999", b"1e99", b"nan", b"null", b"9" * 30, b"24", b"2400", b"1900", b"[]", b"{}", b"kWh"),
]


def damaged(content, chance):
    for _ in range(chance.choice([1, 1, 2, 6])):
        lines = content.split(b"\n")
        at, line = chance.randrange(len(content) + 1), chance.randrange(len(lines))
        tokens = re.findall(rb"[\w.]+", content[: chance.choice([300, 3000])]) or [b"0"]
        content = chance.choice(
            [
                content[:at],
                content[at:],
                content[:at] + chance.choice(PIECES) + content[at + chance.randrange(4) :],
                content.replace(chance.choice(tokens), chance.choice(PIECES), chance.choice([1, -1])),
                b"\n".join(lines[: chance.randrange(12)]),
                b"\n".join(lines[:line] + lines[line + chance.randrange(40) :]),
                b"\n".join(lines[:line] + lines[chance.randrange(len(lines)) :]),
            ]
        )
    return content


def read_or_refuse(path, chance):
    column, unit = chance.choice([(None, None), (None, None), ("B", "kWh"), ("B+C", "kW"), (None, "kWh")])
    for read in (read_weather, lambda path: read_series(path, column, unit)):
        try:
            found = read(path)
        except InputError:
            continue
        assert len(found) and np.isfinite(found.to_numpy()).all() and found.index.freq is not None


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files(seed, tmp_path):
    chance = random.Random(seed)
    for sample in SAMPLES:
        (tmp_path / "damaged").write_bytes(damaged(sample, chance))
        read_or_refuse(tmp_path / "damaged", chance)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "cc">]><a>&b;</a>', "entities"),
        ("<a>" * 100 + "</a>" * 100, "limit of 40 levels"),
        ("[" * 100_000 + "]" * 100_000, "limit of 40 levels"),
        ('{"a":' * 100 + "1" + "}" * 100, "limit of 40 levels"),
        ('{"a": [1, 2', "cut short"),
    ],
    ids=["entities", "deep XML", "deep lists", "deep objects", "half a reply"],
)
def test_nested_formats_are_bounded(content, message, text_file):
    with pytest.raises(InputError, match=message):
        read_series(text_file([content]))
