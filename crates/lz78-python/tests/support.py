"""Inputs, and file objects with less than a real file has."""

import csv
import io
import random
import subprocess
import sys
import textwrap
from pathlib import Path

import lz78
from lz78._formats import SUFFIXES

PACKAGE = Path(__file__).parents[1]
ROOT = PACKAGE.parents[1]
FIXTURES = ROOT / "fixtures"
PROSE = (FIXTURES / "inputs/prose").read_bytes()

FORMATS = list(SUFFIXES)
JOINABLE = [format for format in FORMATS if format != "z"]


def table(name):
    with open(FIXTURES / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def mixed(size, seed=0):
    """Lines, noise and runs, so that dictionaries fill up and are cleared."""
    rng, data = random.Random(seed), bytearray()
    while len(data) < size:
        length = rng.randrange(len(PROSE))
        data += rng.choice([PROSE[length:], rng.randbytes(length), bytes(length)])
    return bytes(data[:size])


def in_parts(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


def reader(data, format="lz78", **options):
    return lz78.open(io.BytesIO(lz78.compress(data, format, **options)))


def run_python(code, *arguments):
    """Return the output of `code` in a new interpreter, which must end well and in silence."""
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


class Pipe:
    """Has only read(), which gives at most `most` bytes."""

    def __init__(self, data, most=1000):
        self.file, self.most = io.BytesIO(data), most

    def read(self, size):
        return self.file.read(min(size, self.most))


class Metered(io.BytesIO):
    """Counts the bytes that are read, and the seeks."""

    bytes_read = seeks = 0

    def read(self, size=-1):
        data = super().read(size)
        self.bytes_read += len(data)
        return data

    def seek(self, offset, whence=0):
        self.seeks += 1
        return super().seek(offset, whence)
