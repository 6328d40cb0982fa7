"""Tests that a call can be repeated after a timeout, without losing or duplicating data."""

import errno
import io
import random
import socket
from functools import partial

import pytest
from support import (
    FORMATS,
    PROSE,
    FlakyFile,
    mixed_data,
    non_blocking_pipe,
    read_into,
    retry,
    split_into_chunks,
)

import lz78

DATA = mixed_data(2_500_000)
TEXT = "".join(f"één regel, nummer {number}\n" for number in range(40_000))
READ_CALLS = {
    "read()": lambda file: file.read(),
    "read(small)": lambda file: file.read(100_000),
    "read(large)": lambda file: file.read(1_200_000),
    "readinto(small)": lambda file: read_into(file, 100_000),
    "readinto(large)": lambda file: read_into(file, 1_200_000),
    "readline()": lambda file: file.readline(),
    "readlines()": lambda file: b"".join(file.readlines()),
    "readlines(hint)": lambda file: b"".join(file.readlines(100_000)),
    "next()": lambda file: next(file, b""),
}


class FlakySink(io.RawIOBase):
    """A sink that often takes only part of the data, times out or would block."""

    def __init__(self):
        self.rng, self.data = random.Random(0), bytearray()

    def write(self, data):
        outcome = self.rng.choice(["all", "all", "part", "timeout", "none", "blocked after part"])
        if outcome == "timeout":
            raise TimeoutError
        if outcome == "none":
            return None
        written = len(data) if outcome == "all" else self.rng.randint(1, len(data))
        self.data += data[:written]
        if outcome == "blocked after part":
            raise BlockingIOError(errno.EAGAIN, "blocked", written)
        return written


def flaky_reader(data, format, mode="rb", **options):
    return lz78.open(FlakyFile(lz78.compress(data, format), seekable=False), mode, **options)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("call", READ_CALLS.values(), ids=READ_CALLS)
def test_a_read_can_be_repeated(format, call):
    with flaky_reader(DATA, format) as file:
        assert b"".join(iter(partial(retry, call, file), b"")) == DATA


def test_a_real_socket_that_times_out():
    receiver, sender = socket.socketpair()
    receiver.settimeout(0.001)
    source = type("Source", (), {"read": receiver.recv})
    with receiver, sender, lz78.open(source) as file:
        for chunk in split_into_chunks(lz78.compress(PROSE, "z"), 2000):
            sender.sendall(chunk)
            with pytest.raises(socket.timeout):
                file.read()
        sender.shutdown(socket.SHUT_WR)
        assert file.read() == PROSE


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("call", [lambda file: file.read(), lambda file: next(file, "")])
def test_reading_text_by_line_or_all_at_once_can_be_repeated(format, call):
    with flaky_reader(TEXT.encode(), format, "rt", encoding="utf-8") as file:
        assert "".join(iter(partial(retry, call, file), "")) == TEXT


@pytest.mark.parametrize(
    ("encoding", "call"),
    [
        ("utf-8", lambda file: file.read(100_000)),
        ("utf-8", lambda file: "".join(file.readlines())),
        ("utf-16", lambda file: file.readline()),
    ],
)
def test_a_text_read_that_would_skip_data_raises_until_a_seek(encoding, call):
    source = FlakyFile(lz78.compress(TEXT.encode(encoding)), failure_rate=0.5)
    with lz78.open(source, "rt", encoding=encoding) as file:
        with pytest.raises(RuntimeError, match="dropped some text"):
            list(iter(partial(retry, call, file), ""))
        source.failure_rate = 0
        file.seek(0)
        assert file.read() == TEXT


def test_reading_lines_from_a_non_blocking_pipe_can_be_repeated():
    read_end, write_end = non_blocking_pipe()
    with open(read_end, "rb") as source, open(write_end, "wb", buffering=0) as sink:
        file = lz78.open(source, "rt", encoding="utf-8")
        sink.write(lz78.compress(b"first\nsec"))
        assert file.readline() == "first\n"
        with pytest.raises(BlockingIOError):
            file.readline()
        sink.write(lz78.compress(b"ond\n"))
        assert file.readline() == "second\n"


def test_a_local_file_has_a_plain_wrapper_and_still_never_skips_text(tmp_path):
    (tmp_path / "file").write_bytes(lz78.compress(b"first\nsecond") + b"more")
    with lz78.open(tmp_path / "file", "rt", encoding="utf-8") as file:
        assert type(file) is io.TextIOWrapper
        assert file.readline() == "first\n"
        # The test configuration turns warnings into exceptions.
        with pytest.raises(UserWarning, match="trailing"):
            file.readline()
        with pytest.raises(RuntimeError, match="dropped some text"):
            file.readline()
        file.seek(0)
        assert file.read() == "first\nsecond"


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("chunk_size", [10_000, 2_000_000])
def test_write_flush_and_close_can_be_repeated(format, threads, chunk_size):
    sink = FlakySink()
    file = lz78.open(sink, "w", format=format, threads=threads)
    for index, chunk in enumerate(split_into_chunks(DATA, chunk_size)):
        assert retry(file.write, chunk) == len(chunk)
        if index % 50 == 49:
            retry(file.flush)
    retry(file.close)
    assert file.closed
    assert sink.data == lz78.compress(DATA, format, threads=threads)


def test_a_write_that_would_block_reports_that_it_took_nothing():
    def write(data):
        raise BlockingIOError(errno.EAGAIN, "blocked", 5)

    file = lz78.open(type("Sink", (), {"write": write}), "w")
    file.write(DATA)
    with pytest.raises(BlockingIOError) as caught:
        file.write(b"more")
    assert (caught.value.characters_written, file.tell()) == (0, len(DATA))
    with pytest.raises(BlockingIOError):
        file.close()
    assert file.closed


def test_a_text_write_that_timed_out_is_kept_and_cannot_be_repeated():
    sink, written = FlakySink(), []

    def write_until_failure():
        for chunk in split_into_chunks(TEXT, 10_000):
            written.append(chunk)
            file.write(chunk)

    file = lz78.open(sink, "wt", encoding="utf-8", newline="")
    with pytest.raises((TimeoutError, BlockingIOError)):
        write_until_failure()
    with pytest.raises(RuntimeError, match="binary mode"):
        file.write(written[-1])
    retry(file.close)
    assert lz78.decompress(sink.data).decode() == "".join(written)
