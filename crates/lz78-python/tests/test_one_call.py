"""Tests of compress() and decompress(), and of their arguments."""

import array
import io
import mmap
import pickle

import numpy as np
import pytest
from support import FORMATS, PROSE, mixed_data

import lz78


def to_mmap(data):
    memory = mmap.mmap(-1, len(data))
    memory.write(data)
    return memory


BUFFERS = {
    "bytearray": bytearray,
    "memoryview": lambda data: memoryview(b"x" + data)[1:],
    "mmap": to_mmap,
    "array": lambda data: array.array("d", data),
    "big-endian matrix": lambda data: np.frombuffer(data, ">i4").reshape(-1, 2),
    "Fortran matrix": lambda data: np.asfortranarray(np.frombuffer(data, "u1").reshape(-1, 8)),
    "records": lambda data: np.frombuffer(data, "i2,u2,f4"),
}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("size", [0, 1, (1 << 20) - 1, 1 << 20, (1 << 20) + 1, 3 << 20])
@pytest.mark.parametrize("threads", [0, 1])
def test_round_trip(format, size, threads):
    data = mixed_data(size)
    restored = lz78.decompress(lz78.compress(data, format, threads=threads), threads=threads)
    assert type(restored) is bytes
    assert restored == data


@pytest.mark.parametrize("kind", BUFFERS)
@pytest.mark.parametrize("size", [800, 2_400_000])
def test_any_buffer_is_treated_like_bytes(kind, size):
    data = mixed_data(size)
    compressed = lz78.compress(data, "huffman")
    assert lz78.compress(BUFFERS[kind](data), "huffman") == compressed
    assert lz78.decompress(BUFFERS[kind](compressed + bytes(-len(compressed) % 8))) == data
    with lz78.open(io.BytesIO(), "w") as file:
        assert file.write(BUFFERS[kind](data)) == file.tell() == size


def test_a_buffer_is_released():
    data = bytearray(3 << 20)
    lz78.compress(data)
    data.append(0)
    with pytest.raises(lz78.Error, match="bad magic"):
        lz78.decompress(data)
    data.clear()


@pytest.mark.parametrize("data", ["text", None, 5, [1, 2]])
def test_other_data_is_refused(data):
    for function in lz78.compress, lz78.decompress:
        with pytest.raises(TypeError, match="bytes-like"):
            function(data)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "gzip"}, "format must be one of .*huffman"),
        ({"format": "z", "bits": 9}, "10 to 16 bits"),
        ({"format": "z", "bits": -1}, "bits cannot be -1"),
        ({"format": "z", "checksum": True}, "no end marker"),
        ({"bits": 12}, "no choice of code width"),
        ({"threads": -1}, "threads cannot be -1"),
    ],
)
def test_the_error_names_the_invalid_option(options, message):
    with pytest.raises(ValueError, match=message) as caught:
        lz78.compress(b"", **options)
    assert not isinstance(caught.value, lz78.Error)


@pytest.mark.parametrize("format", FORMATS)
def test_max_size_is_exact(format):
    compressed = lz78.compress(PROSE, format)
    for enough in len(PROSE), 1 << 70:
        assert lz78.decompress(compressed, max_size=enough) == PROSE
    for too_little in 0, len(PROSE) - 1:
        with pytest.raises(lz78.Error, match=f"limit of {too_little} bytes") as caught:
            lz78.decompress(compressed, max_size=too_little)
        assert caught.value.offset is None
    with pytest.raises(ValueError, match="max_size cannot be -1"):
        lz78.decompress(compressed, max_size=-1)


def test_an_error_keeps_its_offset_when_pickled():
    with pytest.raises(ValueError, match="truncated") as caught:
        lz78.decompress(lz78.compress(PROSE)[:100])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.offset, str(copy)) == (lz78.Error, 100, str(caught.value))
    assert lz78.Error("by hand").offset is None


def test_a_warning_points_at_the_caller():
    compressed = lz78.compress(b"abc") + b"more"
    for decode in lz78.decompress, lambda data: lz78.open(io.BytesIO(data)).read():
        with pytest.warns(UserWarning, match="4 trailing bytes") as caught:
            assert decode(compressed) == b"abc"
        assert [warning.filename for warning in caught] == [__file__]
