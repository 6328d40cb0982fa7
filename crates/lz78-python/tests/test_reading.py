"""LZ78File in read mode."""

import io
import os
import random

import pytest
from support import FORMATS, JOINABLE, PROSE, Metered, Pipe, in_parts, mixed, reader

import lz78

DATA = mixed(2_000_000)
PACKERS = {
    **{format: lambda format=format: lz78.compress(DATA, format) for format in FORMATS},
    "z of 10 bits": lambda: lz78.compress(DATA, "z", bits=10),
    "checksum": lambda: lz78.compress(DATA, checksum=True),
    "joined": lambda: b"".join(
        lz78.compress(part, JOINABLE[index % len(JOINABLE)], checksum=index % 2 == 0)
        for index, part in enumerate(in_parts(DATA, 270_000))
    ),
}


def read_into(file, size):
    room = bytearray(size)
    return file.readinto(room), room


def random_call(rng):
    size = rng.randrange(1 << rng.randrange(19))
    place = rng.randrange(len(DATA) + 1000)
    return rng.choice(
        [
            lambda file: file.read(size),
            lambda file: read_into(file, size),
            lambda file: file.readline(),
            lambda file: file.readline(size),
            lambda file: next(file, None),
            lambda file: file.seek(place),
            lambda file: file.seek(size, io.SEEK_CUR),
            lambda file: file.seek(-size, io.SEEK_CUR),
            lambda file: file.seek(500 - place, io.SEEK_END),
            lambda file: (file.seek(-size, io.SEEK_END), file.read()),
        ]
    )


@pytest.mark.parametrize("kind", PACKERS)
@pytest.mark.parametrize("seed", range(3))
def test_random_reads_and_seeks_equal_those_of_bytesio(kind, seed):
    rng, model, source = random.Random(seed), io.BytesIO(DATA), io.BytesIO(b"abc" + PACKERS[kind]())
    source.seek(3)
    with lz78.open(source) as file:
        for step in range(300):
            call = random_call(rng)
            assert call(file) == call(model), step
            assert file.tell() == model.tell(), step
            if rng.random() < 0.2:
                # These two choose how much they give.
                ahead, at = file.peek(), model.tell()
                assert DATA.startswith(ahead, min(at, len(DATA)))
                some = file.read1(100)
                assert some == model.read(len(some))
                assert bool(ahead) == bool(some) == (at < len(DATA))


@pytest.mark.parametrize("format", FORMATS)
def test_a_seek_backwards_does_not_start_again(format):
    data = mixed(8_000_000)
    source = Metered(lz78.compress(data, format))
    with lz78.open(source) as file:
        assert file.read() == data
        assert source.seeks == 0
        whole, source.bytes_read = source.bytes_read, 0
        file.seek(7_000_000)
        assert file.read(10) == data[7_000_000:][:10]
        assert source.bytes_read < whole / 5


def test_a_wrong_seek_does_not_move():
    file = reader(PROSE)
    file.read(5)
    for arguments, message in [((-1,), "negative"), ((0, 3), "whence"), ((0, 9), "whence")]:
        with pytest.raises(ValueError, match=message):
            file.seek(*arguments)
    assert file.read(-5) == PROSE[5:]


@pytest.mark.parametrize("format", FORMATS)
def test_a_pipe_is_read_but_cannot_seek(format):
    with lz78.open(Pipe(lz78.compress(PROSE, format), most=7)) as file:
        assert (file.read(10), file.tell(), file.seekable()) == (PROSE[:10], 10, False)
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)
        assert file.read() == PROSE[10:]


def test_a_line_comes_before_the_pipe_is_closed():
    out, into = os.pipe()
    os.set_blocking(out, False)
    with io.FileIO(out) as source, io.FileIO(into, "w") as sink, lz78.open(source) as file:
        for line in b"first\n", b"second\n":
            sink.write(lz78.compress(line * 100))
            assert [file.readline() for _ in range(100)] == [line] * 100


def test_what_precedes_damage_can_be_read_and_returned_to():
    file = lz78.open(io.BytesIO(lz78.compress(DATA)[:-100]))
    for fails in file.read, lambda: file.seek(0, io.SEEK_END):
        with pytest.raises(lz78.Error, match="truncated"):
            fails()
        file.seek(1_000_000)
        assert file.read(100) == DATA[1_000_000:][:100]


def test_trailing_bytes_warn_once():
    file = lz78.open(io.BytesIO(lz78.compress(DATA) + b"more"))
    with pytest.warns(UserWarning, match="trailing"):
        assert file.seek(0, io.SEEK_END) == len(DATA)
    file.seek(0)
    assert file.read() == DATA


def test_text():
    packed = lz78.compress("één\r\ntwee\n".encode("latin-1"), "z")
    with lz78.open(io.BytesIO(packed), "rt", encoding="latin-1") as file:
        assert file.readline() == "één\n"
        place = file.tell()
        assert (file.read(), file.seek(place), file.read()) == ("twee\n", place, "twee\n")
    with lz78.open(io.BytesIO(packed), "rt", encoding="ascii", errors="ignore", newline="") as file:
        assert list(file) == ["n\r\n", "twee\n"]
