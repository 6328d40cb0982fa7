"""Test data, mock file objects and helpers that the tests share."""

import contextlib
import csv
import ctypes
import io
import os
import random
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import lz78
from lz78._formats import SUFFIXES

PACKAGE = Path(__file__).parents[1]
ROOT = PACKAGE.parents[1]
FIXTURES = ROOT / "fixtures"
PROSE = (FIXTURES / "inputs/prose").read_bytes()

FORMATS = list(SUFFIXES)
APPENDABLE_FORMATS = [format for format in FORMATS if format != "z"]

IS_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")


def read_table(name):
    with open(FIXTURES / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def mixed_data(size, seed=0):
    """Return a mix of text, random bytes and zeros, so that dictionaries fill up and are reset."""
    rng, data = random.Random(seed), bytearray()
    while len(data) < size:
        length = rng.randrange(len(PROSE))
        data += rng.choice([PROSE[length:], rng.randbytes(length), bytes(length)])
    return bytes(data[:size])


def split_into_chunks(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


def open_compressed(data, format="lz78", **options):
    return lz78.open(io.BytesIO(lz78.compress(data, format, **options)))


def run_python(code, *arguments):
    """Run `code` in a new interpreter and return its output. It must exit 0 with empty stderr.

    It can import the modules in the folders `tests` and `bench`.
    """
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    module_path = os.pathsep.join([str(PACKAGE / "tests"), str(PACKAGE / "bench")])
    environment = {**os.environ, "PYTHONPATH": module_path}
    result = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=120, check=False
    )
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return result.stdout


def non_blocking_pipe():
    """Return the two descriptors of a pipe whose reading end does not block."""
    if not hasattr(os, "set_blocking"):
        pytest.skip("on Windows, pipes can be non-blocking only from Python 3.12")
    read_end, write_end = os.pipe()
    os.set_blocking(read_end, False)
    return read_end, write_end


class Pipe:
    """A file that has only read(), which returns at most `max_read` bytes."""

    def __init__(self, data, max_read=1000):
        self.file, self.max_read = io.BytesIO(data), max_read

    def read(self, size):
        return self.file.read(min(size, self.max_read))


class CountingFile(io.BytesIO):
    """Counts the bytes that are read, and the seeks."""

    bytes_read = seeks = 0

    def read(self, size=-1):
        data = super().read(size)
        self.bytes_read += len(data)
        return data

    def seek(self, offset, whence=0):
        self.seeks += 1
        return super().seek(offset, whence)


class FlakyFile(io.BytesIO):
    """A file whose reads are often short, and whose calls time out with the given probability."""

    def __init__(self, data, seed=0, failure_rate=0.3, seekable=True):
        super().__init__(data)
        self.rng, self.failure_rate, self.is_seekable = random.Random(seed), failure_rate, seekable

    def maybe_time_out(self):
        if self.rng.random() < self.failure_rate:
            raise TimeoutError

    def read(self, size):
        self.maybe_time_out()
        if self.rng.random() < self.failure_rate / 2:
            return None  # This is how a non-blocking file says that no data is ready.
        return super().read(self.rng.choice([size, self.rng.randint(1, size)]))

    def seekable(self):
        return self.is_seekable

    def seek(self, offset, whence=0):
        assert self.is_seekable
        # A seek that fails may or may not have moved the file.
        self.maybe_time_out()
        position = super().seek(offset, whence)
        self.maybe_time_out()
        return position


def retry(call, *arguments):
    """Repeat `call` until it neither times out nor would block, and return its result."""
    for _ in range(100_000):
        with contextlib.suppress(TimeoutError, BlockingIOError):
            return call(*arguments)
    raise AssertionError("the call makes no progress")


def read_into(file, size):
    """Call readinto() with a buffer of `size` bytes, and return the part that was filled."""
    buffer = bytearray(size)
    # A bytearray has its own code path, so pass a memoryview for half of the sizes.
    return bytes(buffer[: file.readinto(memoryview(buffer) if size % 2 else buffer)])


def flip_bit(data, offset):
    damaged = bytearray(data)
    damaged[offset] ^= 4
    return bytes(damaged)
