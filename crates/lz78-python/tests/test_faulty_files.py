"""Tests with an underlying file that raises exceptions or returns unusual values."""

import contextlib
import errno
import io
import random
from types import SimpleNamespace

import pytest
from support import FORMATS, PROSE, Pipe, mixed_data

import lz78

DATA = mixed_data(1_000_000)
EXCEPTIONS = [OSError, InterruptedError, BlockingIOError, StopIteration, KeyboardInterrupt]


def raising(exception):
    def call(*_):
        raise exception

    return call


def write_and_close(sink, format):
    with lz78.open(sink, "w", format=format) as file:
        file.write(DATA)


@pytest.mark.parametrize("kind", EXCEPTIONS)
@pytest.mark.parametrize("method", ["read", "seek", "tell", "seekable"])
def test_an_exception_in_reading_reaches_the_caller_unchanged(kind, method):
    source, exception = io.BytesIO(lz78.compress(DATA)), kind("mine")
    setattr(source, method, raising(exception))
    file = lz78.open(source)
    with pytest.raises(kind) as caught:
        file.seek(0, io.SEEK_END)
    assert caught.value is exception


@pytest.mark.parametrize("kind", EXCEPTIONS)
@pytest.mark.parametrize("format", FORMATS)
def test_an_exception_in_writing_reaches_the_caller_unchanged(kind, format):
    exception = kind("mine")
    with pytest.raises(kind) as caught:
        write_and_close(SimpleNamespace(write=raising(exception)), format)
    assert caught.value is exception


@pytest.mark.parametrize(
    ("read", "error", "message"),
    [
        (lambda size: bytes(size + 1), OSError, r"returned \d+ bytes"),
        (lambda size: None, BlockingIOError, "returned None"),
        (lambda size: "text", TypeError, "returned str"),
        (lambda size: size, TypeError, "returned int"),
        (lambda size: [1, 2], TypeError, "returned list"),
    ],
)
def test_an_invalid_result_from_read(read, error, message):
    with pytest.raises(error, match=message):
        lz78.open(SimpleNamespace(read=read)).read(1)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(
    "write", [lambda data: len(data) + 1, *(lambda _, n=n: n for n in (-1, 0, "1"))]
)
def test_an_invalid_result_from_write(format, write):
    with pytest.raises(OSError, match=r"write|output"):
        write_and_close(SimpleNamespace(write=write), format)


@pytest.mark.parametrize("kind", [bytearray, memoryview])
def test_read_may_return_any_buffer(kind):
    pipe = Pipe(lz78.compress(PROSE))
    assert lz78.open(SimpleNamespace(read=lambda size: kind(pipe.read(size)))).read() == PROSE


@pytest.mark.parametrize("format", FORMATS)
def test_short_writes_lose_nothing(format):
    sink = io.BytesIO()
    write_and_close(SimpleNamespace(write=lambda data: sink.write(data[:999])), format)
    assert sink.getvalue() == lz78.compress(DATA, format)


@pytest.mark.parametrize("format", FORMATS)
def test_reading_continues_after_a_timeout(format):
    pipe, rng, pieces = Pipe(lz78.compress(DATA, format)), random.Random(0), []
    source = SimpleNamespace(read=lambda size: rng.choice([pipe.read, raising(TimeoutError)])(size))
    with lz78.open(source) as file:
        while pieces[-1:] != [b""]:
            with contextlib.suppress(TimeoutError):
                pieces.append(file.read1())
    assert b"".join(pieces) == DATA


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("answer", [None, "0", -1, 0, 5, 1 << 63, (1 << 64) - 1, 1 << 64])
def test_an_invalid_result_from_tell(format, answer):
    source = io.BytesIO(lz78.compress(DATA, format))
    answers = iter([0, answer])
    source.tell = lambda: next(answers, answer)
    file = lz78.open(source)
    try:
        file.seek(500_000)
        found = file.read(100)
    except (TypeError, OverflowError, lz78.Error):
        return
    assert DATA.startswith(found, 500_000)


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_that_changes_between_seeks(format):
    rng, compressed = random.Random(0), lz78.compress(DATA, format)
    for replacement in (
        b"",
        compressed[:9],
        compressed[::-1],
        *(lz78.compress(PROSE, f) for f in FORMATS),
    ):
        source = io.BytesIO(compressed)
        file = lz78.open(source)
        assert file.seek(0, io.SEEK_END) == len(DATA)
        source.__init__(replacement)
        for _ in range(5):
            with contextlib.suppress(lz78.Error, UserWarning):
                file.seek(rng.randrange(len(DATA)))
                assert len(file.read(100)) <= 100


def test_a_reentrant_call_raises():
    reading = lz78.open(SimpleNamespace(read=lambda size: reading.tell()))
    with pytest.raises(RuntimeError, match="reentrant"):
        reading.read()
    writing = lz78.open(SimpleNamespace(write=lambda data: writing.write(data)), "w")
    with pytest.raises(RuntimeError, match="reentrant"):
        writing.write(DATA)
    with pytest.raises(ValueError, match="closed file"):
        writing.close()


@pytest.mark.parametrize("format", FORMATS)
def test_write_may_return_none_after_taking_everything(format):
    chunks = []
    write_and_close(SimpleNamespace(write=chunks.append), format)
    assert b"".join(chunks) == lz78.compress(DATA, format)


@pytest.mark.parametrize("format", FORMATS)
def test_none_from_a_raw_stream_means_that_write_would_block(format):
    class FullPipe(io.RawIOBase):
        def write(self, data):
            return None

    with pytest.raises(BlockingIOError, match=r"write\(\) returned None") as caught:
        write_and_close(FullPipe(), format)
    assert (caught.value.errno, caught.value.characters_written) == (errno.EAGAIN, 0)
