"""LZ78File in read mode."""

import array
import contextlib
import io
import math
import mmap
import os
import pickle
import random

import pytest
from support import (
    APPENDABLE_FORMATS,
    FORMATS,
    PROSE,
    CountingFile,
    Pipe,
    flip_bit,
    mixed_data,
    open_compressed,
    retry,
    split_into_chunks,
)

import lz78

DATA = mixed_data(2_000_000)
ENCODERS = {
    **{format: lambda format=format: lz78.compress(DATA, format) for format in FORMATS},
    "z of 10 bits": lambda: lz78.compress(DATA, "z", bits=10),
    "checksum": lambda: lz78.compress(DATA, checksum=True),
    "joined": lambda: b"".join(
        lz78.compress(
            part, APPENDABLE_FORMATS[index % len(APPENDABLE_FORMATS)], checksum=index % 2 == 0
        )
        for index, part in enumerate(split_into_chunks(DATA, 270_000))
    ),
}


def read_into_whole_buffer(file, size):
    """Also returns the unfilled part of the buffer, which must stay untouched."""
    buffer = bytearray(size)
    return file.readinto(buffer), buffer


def random_call(rng):
    size = rng.randrange(1 << rng.randrange(19))
    position = rng.randrange(len(DATA) + 1000)
    return rng.choice(
        [
            lambda file: file.read(size),
            lambda file: read_into_whole_buffer(file, size),
            lambda file: file.readline(),
            lambda file: file.readline(size),
            lambda file: next(file, None),
            lambda file: file.seek(position),
            lambda file: file.seek(size, io.SEEK_CUR),
            lambda file: file.seek(-size, io.SEEK_CUR),
            lambda file: file.seek(500 - position, io.SEEK_END),
            lambda file: (file.seek(-size, io.SEEK_END), file.read()),
        ]
    )


@pytest.mark.parametrize("kind", ENCODERS)
@pytest.mark.parametrize("seed", range(3))
def test_random_reads_and_seeks_equal_those_of_bytesio(kind, seed):
    rng, model, source = (
        random.Random(seed),
        io.BytesIO(DATA),
        io.BytesIO(b"abc" + ENCODERS[kind]()),
    )
    source.seek(3)
    with lz78.open(source) as file:
        for step in range(300):
            call = random_call(rng)
            assert call(file) == call(model), step
            assert file.tell() == model.tell(), step
            if rng.random() < 0.2:
                # peek() and read1() may return any number of bytes.
                ahead, at = file.peek(), model.tell()
                assert DATA.startswith(ahead, min(at, len(DATA)))
                some = file.read1(100)
                assert some == model.read(len(some))
                assert bool(ahead) == bool(some) == (at < len(DATA))


@pytest.mark.parametrize("format", FORMATS)
def test_a_seek_backwards_does_not_start_again(format):
    data = mixed_data(8_000_000)
    source = CountingFile(lz78.compress(data, format))
    with lz78.open(source) as file:
        assert file.read() == data
        assert source.seeks == 0
        whole, source.bytes_read = source.bytes_read, 0
        file.seek(7_000_000)
        assert file.read(10) == data[7_000_000:][:10]
        assert source.bytes_read < whole / 5


def test_an_invalid_seek_keeps_the_position():
    file = open_compressed(PROSE)
    file.read(5)
    for arguments, message in [((-1,), "negative"), ((0, 3), "whence"), ((0, 9), "whence")]:
        with pytest.raises(ValueError, match=message):
            file.seek(*arguments)
    assert file.read(-5) == PROSE[5:]


@pytest.mark.parametrize("format", FORMATS)
def test_a_pipe_is_read_but_cannot_seek(format):
    with lz78.open(Pipe(lz78.compress(PROSE, format), max_read=7)) as file:
        assert (file.read(10), file.tell(), file.seekable()) == (PROSE[:10], 10, False)
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)
        assert file.read() == PROSE[10:]


def test_readline_does_not_wait_for_the_end_of_a_pipe():
    read_end, write_end = os.pipe()
    # A read too many then fails the test instead of hanging it. Windows needs Python 3.12 for this.
    if hasattr(os, "set_blocking"):
        os.set_blocking(read_end, False)
    with (
        io.FileIO(read_end) as source,
        io.FileIO(write_end, "w") as sink,
        lz78.open(source) as file,
    ):
        for line in b"first\n", b"second\n":
            sink.write(lz78.compress(line * 100))
            assert [file.readline() for _ in range(100)] == [line] * 100


def test_data_before_the_damage_stays_readable():
    file = lz78.open(io.BytesIO(lz78.compress(DATA)[:-100]))
    for failing_call in file.read, lambda: file.seek(0, io.SEEK_END):
        with pytest.raises(lz78.Error, match="truncated"):
            failing_call()
        file.seek(1_000_000)
        assert file.read(100) == DATA[1_000_000:][:100]


def test_trailing_bytes_warn_once():
    file = lz78.open(io.BytesIO(lz78.compress(DATA) + b"more"))
    with pytest.warns(UserWarning, match="trailing"):
        assert file.seek(0, io.SEEK_END) == len(DATA)
    file.seek(0)
    assert file.read() == DATA


def test_text():
    compressed = lz78.compress("één\r\ntwee\n".encode("latin-1"), "z")
    with lz78.open(io.BytesIO(compressed), "rt", encoding="latin-1") as file:
        assert file.readline() == "één\n"
        position = file.tell()
        assert (file.read(), file.seek(position), file.read()) == ("twee\n", position, "twee\n")
    with lz78.open(
        io.BytesIO(compressed), "rt", encoding="ascii", errors="ignore", newline=""
    ) as file:
        assert list(file) == ["n\r\n", "twee\n"]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("target", [20_000, 65_536])
def test_the_first_seek_verifies_data_that_is_already_buffered(threads, target):
    compressed = lz78.compress(random.Random(0).randbytes(400_000), checksum=True)
    file = lz78.open(io.BytesIO(flip_bit(compressed, 50_000)), threads=threads)
    file.read(1)
    file.seek(target)
    with pytest.raises(lz78.Error, match="checksum mismatch"):
        file.read(10)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("threads", [1, 2])
def test_reading_continues_after_a_failed_seek(format, threads):
    class CannotSeek(io.BytesIO):
        def seek(self, *_):
            raise OSError("no seeking today")

    file = lz78.open(CannotSeek(lz78.compress(DATA, format)), threads=threads)
    assert file.read(10) == DATA[:10]
    for arguments in (1_500_000,), (0, io.SEEK_END):
        with pytest.raises(OSError, match="no seeking today"):
            file.seek(*arguments)
    assert file.read() == DATA[10:]


@pytest.mark.parametrize("format", FORMATS)
def test_max_size_allows_reading_up_to_the_limit(format):
    file = lz78.open(io.BytesIO(lz78.compress(PROSE, format)), max_size=100)
    assert file.read(10) == PROSE[:10]
    with pytest.raises(lz78.Error, match="limit of 100 bytes"):
        file.read(91)
    assert file.read(90) == PROSE[10:100]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_pipe_can_skip_ahead(format, threads):
    with lz78.open(Pipe(lz78.compress(DATA, format), 50_000), threads=threads) as file:
        assert (file.seek(5), file.read(5)) == (5, DATA[5:10])
        assert file.seek(999_990, io.SEEK_CUR) == 1_000_000
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0, io.SEEK_END)
        assert file.read(100) == DATA[1_000_000:][:100]
        assert (file.seek(len(DATA) + 1), file.read()) == (len(DATA) + 1, b"")


def test_a_file_without_a_seekable_method_can_seek():
    compressed = lz78.compress(DATA, "z")
    with mmap.mmap(-1, len(compressed)) as memory:
        memory[:] = compressed
        with lz78.open(memory) as file:
            assert (file.seek(-5, io.SEEK_END), file.read()) == (len(DATA) - 5, DATA[-5:])


def test_methods_take_keyword_arguments():
    file = open_compressed(b"one\ntwo\nthree\n")
    assert file.peek(size=1).startswith(b"o")
    assert (file.read(size=1), file.read1(size=1), file.readline(size=9)) == (b"o", b"n", b"e\n")
    assert file.readlines(hint=1) == [b"two\n"]
    assert file.seek(offset=0, whence=2) == 14
    assert lz78.open(io.BytesIO(), "w").write(data=b"abc") == 3


def test_readinto_takes_any_writable_buffer():
    file, numbers = open_compressed(PROSE), array.array("d", [0, 0])
    with pytest.raises(TypeError, match="writable"):
        file.readinto(b"read-only")
    assert file.readinto(bytearray()) == 0
    assert (file.readinto(numbers), numbers.tobytes()) == (16, PROSE[:16])


def test_errors_and_warnings_name_the_file(tmp_path):
    path = tmp_path / "file.lz78"
    path.write_bytes(lz78.compress(PROSE)[:100])
    with open(path, "rb") as file_object:
        for source in path, file_object:
            with lz78.open(source) as file, pytest.raises(OSError, match=r"^truncated") as caught:
                file.read()
            for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
                assert (type(error), error.filename, error.offset) == (lz78.Error, str(path), 100)
                assert str(error).endswith(f"at byte 100: {str(path)!r}")

    path.write_bytes(lz78.compress(PROSE) + b"more")
    with lz78.open(path) as file, pytest.warns(UserWarning, match=r"^4 trailing .*file\.lz78'$"):
        file.read()


@pytest.mark.parametrize("size", [-1, 100])
def test_a_warning_that_is_raised_loses_no_data(size):
    file = lz78.open(io.BytesIO(lz78.compress(b"abc") + b"more"))
    # The test configuration turns warnings into exceptions.
    with pytest.raises(UserWarning, match="trailing"):
        file.read(size)
    assert file.read(size) == b"abc"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seek_to_the_end_that_fails_leaves_no_unverified_data_in_the_buffer(threads):
    class FailsOnce(io.BytesIO):
        calls_until_failure = math.inf

        def read(self, size):
            self.calls_until_failure -= 1
            if self.calls_until_failure == 0:
                raise TimeoutError
            return super().read(size)

    compressed = lz78.compress(random.Random(0).randbytes(400_000), checksum=True)
    for calls_until_failure in range(1, 8):
        source = FailsOnce(flip_bit(compressed, 50_000))
        file = lz78.open(source, threads=threads)
        with pytest.raises(lz78.Error):
            file.read()
        source.calls_until_failure = calls_until_failure
        with contextlib.suppress(TimeoutError):
            file.seek(-400_000, io.SEEK_END)
        with pytest.raises(lz78.Error, match="checksum mismatch"):
            retry(file.read)
