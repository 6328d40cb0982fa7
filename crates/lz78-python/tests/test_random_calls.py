"""A property test: random sequences of calls on LZ78File must behave as on io.BytesIO.

Each seed chooses an underlying file that may be flaky or unable to seek, and then a sequence of
calls. A call that raises must leave the position unchanged, so it can be repeated or abandoned.

To search longer, set LZ78_SEEDS to the number of seeds per test.
"""

import functools
import io
import os
import random
import warnings

import pytest
from support import (
    APPENDABLE_FORMATS,
    FORMATS,
    FlakyFile,
    flip_bit,
    mixed_data,
    read_into,
    split_into_chunks,
)

import lz78

SEEDS = int(os.environ.get("LZ78_SEEDS", "4"))
CALLS_PER_SEED = 60
# Larger than 1 MiB, above which a read bypasses the buffer.
DATA = mixed_data(1_500_000)
ENCODERS = {
    **{format: functools.partial(lz78.compress, DATA, format) for format in FORMATS},
    **{
        f"{format} with checksum": functools.partial(lz78.compress, DATA, format, checksum=True)
        for format in APPENDABLE_FORMATS
    },
    "z of 10 bits": lambda: lz78.compress(DATA, "z", bits=10),
    "joined": lambda: b"".join(
        lz78.compress(chunk, APPENDABLE_FORMATS[index % len(APPENDABLE_FORMATS)])
        for index, chunk in enumerate(split_into_chunks(DATA, 270_000))
    ),
}
DAMAGE = {
    "intact": lambda data, offset: data,
    "truncated": lambda data, offset: data[:offset],
    "flipped bit": flip_bit,
}


class ReferenceFile(io.BytesIO):
    """The expected behavior. If the input is damaged, a call that needs the end raises Error."""

    def __init__(self, data, is_damaged):
        super().__init__(data)
        self.is_damaged = is_damaged

    def check_end(self, needs_end):
        if needs_end and self.is_damaged:
            raise lz78.Error

    def read(self, size=-1):
        data = super().read(size)
        self.check_end(len(data) != size)
        return data

    def readinto(self, buffer):
        count = super().readinto(buffer)
        self.check_end(count < len(buffer))
        return count

    def readline(self, size=-1):
        line = super().readline(size)
        self.check_end(len(line) != size and not line.endswith(b"\n"))
        return line

    def seek(self, offset, whence=io.SEEK_SET):
        self.check_end(whence == io.SEEK_END)
        return super().seek(offset, whence)


def decode_until_damage(compressed):
    """Return a ReferenceFile with everything that a plain sequential decoder produces."""
    decompressor, chunks = lz78.Decompressor(), []
    try:
        decompressor.decompress(compressed, 0)
        # A call that raises returns nothing, so the first pass finds only the last good 4 KiB...
        while chunk := decompressor.decompress(b"", 4096):
            chunks.append(chunk)
        return ReferenceFile(b"".join(chunks) + decompressor.flush(), is_damaged=False)
    except lz78.Error:
        pass
    # ...and the second pass covers the rest one byte at a time.
    decompressor = lz78.Decompressor()
    data = bytearray(decompressor.decompress(compressed, sum(map(len, chunks))))
    try:
        while byte := decompressor.decompress(b"", 1):
            data += byte
    except lz78.Error:
        pass
    return ReferenceFile(data, is_damaged=True)


def choose_call(rng, position, seekable):
    """Return the name and the arguments of a random call."""
    size = rng.randrange(1 << rng.randrange(22))
    target = rng.choice([rng.randrange(len(DATA) + 1000), 0, position, (position | 0xFFFF) + 1])
    calls = [
        ("read", size),
        ("read1", size + 1),
        ("readinto", size),
        ("readline",),
        ("readline", size),
        ("peek",),
        ("seek", size >> 4, io.SEEK_CUR),
    ]
    if seekable:
        calls += [("seek", target), ("seek", -size, io.SEEK_CUR), ("seek", 9 - size, io.SEEK_END)]
    return ("read",) if rng.random() < 0.03 else rng.choice(calls)


def make_call(file, name, *arguments):
    """Return the result of a call, or lz78.Error if it raises that."""
    try:
        return (
            read_into(file, *arguments) if name == "readinto" else getattr(file, name)(*arguments)
        )
    except lz78.Error:
        return lz78.Error


def predict(reference, position, call, result):
    """Return the result that `call` should have at `position`, and the position after it."""
    reference.seek(position)
    if call[0] in ("read1", "peek"):
        # These choose how much they return, but it must be at least one byte except at the end.
        size = 1 if result is lz78.Error else max(1, len(result))
        expected = make_call(reference, "read", min([size, *call[1:]]))
    else:
        expected = make_call(reference, *call)
    moves = expected is not lz78.Error and call[0] != "peek"
    return expected, reference.tell() if moves else position


@functools.cache
def encode(kind):
    return ENCODERS[kind]()


def run_sequence(kind, damage, seed):
    rng = random.Random(f"{kind} {damage} {seed}")
    compressed = encode(kind)
    near_an_end = rng.choice([rng.randrange(40), len(compressed) - 1 - rng.randrange(200)])
    offset = near_an_end if rng.random() < 0.2 else rng.randrange(len(compressed))
    compressed = DAMAGE[damage](compressed, offset)
    sequential = decode_until_damage(compressed)
    original = ReferenceFile(DATA, is_damaged=False)

    seekable, threads = rng.random() < 0.75, rng.choice([1, 1, 2])
    source = FlakyFile(compressed, seed, rng.choice([0, 0.02, 0.2]), seekable)
    file = lz78.open(source, threads=threads)
    # After a seek, LZ78 with a checksum returns correct data or an error, wherever the damage is.
    can_verify = (kind, damage, seekable) == ("lz78 with checksum", "flipped bit", True)
    is_trailer_damaged = damage == "flipped bit" and offset >= len(
        encode(kind.removesuffix(" with checksum"))
    )
    has_tried_seek = has_seeked = False
    call, history = None, []
    for _ in range(CALLS_PER_SEED):
        position = file.tell()
        call = call or choose_call(rng, position, seekable)
        history.append((position, call))
        context = f"{seed=} {offset=} {threads=} {history=}"
        has_tried_seek |= call[0] == "seek"
        try:
            result = make_call(file, *call)
        except (TimeoutError, BlockingIOError):
            assert file.tell() == position, context
            call = call if rng.random() < 0.8 else None
            continue
        has_seeked |= call[0] == "seek" and file.tell() != position

        allowed = [predict(sequential, position, call, result)]
        if can_verify and has_tried_seek:
            verified = [predict(original, position, call, result), (lz78.Error, position)]
            allowed = verified if has_seeked else verified + allowed
        if is_trailer_damaged and call[0] == "seek":
            allowed.append((lz78.Error, position))  # The first seek reads the trailer.
        is_allowed = (result, file.tell()) in allowed  # Keeps megabytes out of pytest's report.
        assert is_allowed, context
        call = None


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", ENCODERS)
def test_random_calls_match_bytesio(kind, damage):
    with warnings.catch_warnings():
        if damage != "intact":
            warnings.filterwarnings("ignore", ".*data may be missing")
        for seed in range(SEEDS):
            run_sequence(kind, damage, seed)
