"""The package agrees with the encode and decode programs."""

import hashlib
import io
import os
import re
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from support import (
    APPENDABLE_FORMATS,
    FIXTURES,
    FORMATS,
    PROSE,
    Pipe,
    mixed_data,
    read_table,
    split_into_chunks,
)

import lz78

ENCODED = sorted(path for path in FIXTURES.glob("*/*") if path.parent.name != "inputs")


def run(program, *arguments):
    """Run encode or decode. `cargo xtask python` builds them and sets LZ78_BIN_DIR."""
    if sys.platform == "win32":
        pytest.skip("the programs encode and decode are only for Unix")
    command = [Path(os.environ["LZ78_BIN_DIR"]) / program, *arguments]
    return subprocess.run(command, capture_output=True, check=False)


def decompress_in_chunks(data):
    decompressor = lz78.Decompressor()
    return (
        b"".join(map(decompressor.decompress, split_into_chunks(data, 777))) + decompressor.flush()
    )


def read_by_line(file, **options):
    with lz78.open(file, **options) as opened:
        return b"".join(opened)


DECODERS = {
    "decompress": lz78.decompress,
    "threads": lambda data: lz78.decompress(data, threads=2),
    "file": lambda data: read_by_line(io.BytesIO(data)),
    "file with threads": lambda data: read_by_line(io.BytesIO(data), threads=2),
    "pipe": lambda data: read_by_line(Pipe(data)),
    "incremental": decompress_in_chunks,
}


def decode_with_messages(decode, data):
    """Return the decoded bytes (None after an error) and the error or warning messages."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            decoded = decode(data)
        except lz78.Error as error:
            stated = re.search(r"at byte (\d+)", str(error))
            offset, message = error.offset, str(error)
        else:
            return decoded, [str(warning.message) for warning in caught]
    assert offset == (int(stated[1]) if stated else 0)
    return None, [message]


def assert_matches_decode_program(path):
    program = run("decode", "-i", path)
    messages = [line.split(f"{path}: ")[1] for line in program.stderr.decode().splitlines()]
    messages = [message.removeprefix("warning: ") for message in messages]
    expected = (None if program.returncode else program.stdout, messages)
    for name, decode in DECODERS.items():
        assert decode_with_messages(decode, path.read_bytes()) == expected, name


def test_the_fixtures_and_formats_are_found():
    assert len(ENCODED) > len(read_table("readable.tsv")) + len(read_table("damaged.tsv")) > 0
    assert set(FORMATS) >= {"lz78", "huffman", "hc", "z"}


@pytest.mark.parametrize("row", read_table("readable.tsv"), ids=lambda row: row["file"])
def test_a_readable_fixture_has_its_recorded_hash(row):
    data = (FIXTURES / "readable" / row["file"]).read_bytes()
    for name, decode in DECODERS.items():
        decoded, messages = decode_with_messages(decode, data)
        assert hashlib.sha256(decoded).hexdigest() == row["decoded_sha256"], name
        assert bool(messages) == (row["warning"] != "no"), name


@pytest.mark.parametrize("row", read_table("damaged.tsv"), ids=lambda row: row["file"])
def test_a_damaged_fixture_gives_one_error_in_every_decoder(row):
    data = (FIXTURES / "damaged" / row["file"]).read_bytes()
    first, *others = (decode_with_messages(decode, data) for decode in DECODERS.values())
    assert first[0] is None
    assert others == [first] * len(others)


@pytest.mark.parametrize("path", ENCODED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_fixture_gives_the_same_bytes_error_or_warning(path):
    assert_matches_decode_program(path)


@pytest.mark.parametrize("format", APPENDABLE_FORMATS)
@pytest.mark.parametrize("place", [5, 3000, -30, -10, -1])
def test_damage_under_a_checksum_gives_the_same_error(format, place, tmp_path):
    damaged = bytearray(lz78.compress(PROSE, format, checksum=True))
    damaged[place] ^= 4
    (tmp_path / "file").write_bytes(damaged)
    with pytest.raises(lz78.Error):
        lz78.decompress(damaged)
    assert_matches_decode_program(tmp_path / "file")


def test_output_matches_the_golden_hashes():
    rows = [row for row in read_table("golden.tsv") if re.match("$|--format", row["encode_flags"])]
    assert rows
    for row in rows:
        data = (FIXTURES / "inputs" / row["input"]).read_bytes()[: int(row["first_bytes"])]
        compressed = lz78.compress(data, *row["encode_flags"].split()[1:])
        assert hashlib.sha256(compressed).hexdigest() == row["output_sha256"], row


@pytest.mark.parametrize(
    ("format", "options", "flags"),
    [
        *((format, {}, ["-T1"]) for format in FORMATS),
        *((format, {"threads": 2}, ["-T2"]) for format in FORMATS),
        *((format, {"checksum": True}, ["-T1", "--checksum"]) for format in APPENDABLE_FORMATS),
        ("z", {"bits": 12}, ["-T1", "--bits=12"]),
    ],
)
def test_output_matches_the_encode_program(format, options, flags, tmp_path):
    data, path = mixed_data(5 << 20), tmp_path / "file"
    path.write_bytes(data)
    path.chmod(0o644)
    expected = run("encode", "--format", format, *flags, "-i", path).stdout
    assert lz78.compress(data, format, **options) == expected
    with lz78.open(path, "w", format=format, **options) as file:
        file.writelines(split_into_chunks(data, 70_001))
    assert path.read_bytes() == expected

    if "threads" not in options:
        compressor = lz78.Compressor(format, **options)
        chunks = [*map(compressor.compress, split_into_chunks(data, 300_001)), compressor.flush()]
        assert b"".join(chunks) == expected
