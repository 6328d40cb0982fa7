"""Compressor and Decompressor."""

import pytest
from support import APPENDABLE_FORMATS, FORMATS, PROSE, mixed_data, split_into_chunks

import lz78


@pytest.mark.parametrize("format", FORMATS)
def test_a_byte_at_a_time(format):
    data, compressor, decompressor = PROSE[:3000], lz78.Compressor(format), lz78.Decompressor()
    compressed = b"".join(map(compressor.compress, split_into_chunks(data, 1))) + compressor.flush()
    assert compressed == lz78.compress(data, format)
    restored = b"".join(map(decompressor.decompress, split_into_chunks(compressed, 1)))
    assert (decompressor.needs_input, decompressor.eof) == (True, False)
    assert restored + decompressor.flush() == data
    assert (decompressor.needs_input, decompressor.eof) == (False, True)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("max_length", [999, 1 << 20, (1 << 20) + 1])
def test_max_length_limits_each_result(format, max_length):
    data, decompressor, pieces = mixed_data(3 << 20), lz78.Decompressor(), []
    for part in split_into_chunks(lz78.compress(data, format), 1 << 20):
        assert decompressor.needs_input
        assert decompressor.decompress(part, max_length=0) == b""
        while not decompressor.needs_input:
            pieces.append(decompressor.decompress(b"", max_length))
    assert max(map(len, pieces)) == max_length
    assert b"".join(pieces) == data
    assert decompressor.flush() == b""


@pytest.mark.parametrize("format", ["lz78", "z"])
def test_one_pass_formats_return_output_before_flush(format):
    compressor = lz78.Compressor(format)
    assert len(compressor.compress(PROSE)) > 100 * len(compressor.flush())


@pytest.mark.parametrize("format", APPENDABLE_FORMATS)
def test_flush_notices_truncation(format):
    decompressor = lz78.Decompressor()
    assert PROSE.startswith(decompressor.decompress(lz78.compress(PROSE, format)[:5000]))
    for _ in range(2):
        with pytest.raises(lz78.Error, match="truncated"):
            decompressor.flush()
    assert not decompressor.eof


def test_calls_after_flush():
    compressor, decompressor = lz78.Compressor(), lz78.Decompressor()
    decompressor.decompress(compressor.flush() + b"more")
    for call in compressor.flush, lambda: compressor.compress(b""):
        with pytest.raises(ValueError, match="finished"):
            call()
    with pytest.warns(UserWarning, match="trailing"):
        decompressor.flush()
    assert decompressor.flush() == b""
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


@pytest.mark.parametrize("format", FORMATS)
def test_max_size_limits_the_total_output(format):
    chunks = split_into_chunks(lz78.compress(PROSE, format), 1000)

    def decompress(max_size):
        decompressor = lz78.Decompressor(max_size=max_size)
        return b"".join(map(decompressor.decompress, chunks)) + decompressor.flush()

    assert decompress(len(PROSE)) == PROSE
    with pytest.raises(lz78.Error, match="limit"):
        decompress(len(PROSE) - 1)
    with pytest.raises(ValueError, match="max_size cannot be -1"):
        decompress(-1)
