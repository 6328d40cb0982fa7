"""Paths, modes, writing and closing."""

import gc
import io
import os
import weakref

import pytest
from support import FORMATS, JOINABLE, PROSE, reader

import lz78


@pytest.mark.parametrize("as_path", [str, os.fsencode, lambda path: path])
@pytest.mark.parametrize(
    ("name", "format"),
    [("a.Z", "z"), ("a.tar.z", "z"), ("a.huff", "huffman"), ("a.lz78", "lz78"), ("Z", "lz78")],
)
def test_the_suffix_chooses_the_format(as_path, name, format, tmp_path):
    path = as_path(tmp_path / name)
    with lz78.open(path, "w") as file:
        assert file.write(PROSE) == len(PROSE)
        assert (file.mode, file.readable(), file.writable()) == ("wb", False, True)
    assert (tmp_path / name).read_bytes() == lz78.compress(PROSE, format)
    with lz78.open(path) as file:
        assert isinstance(file, io.BufferedIOBase)
        assert (file.name, file.mode, file.read()) == (os.fspath(path), "rb", PROSE)
        descriptor = file.fileno()
        assert os.path.samestat(os.fstat(descriptor), os.stat(path))
    with pytest.raises(OSError, match="Bad file descriptor"):
        os.fstat(descriptor)


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_object_is_left_open(format):
    sink = io.BytesIO()
    lz78.open(sink, "w", format=format).close()
    sink.seek(0)
    with lz78.open(sink) as file:
        assert file.read() == b""
        assert not hasattr(file, "name")
    assert sink.getvalue() == lz78.compress(b"", format)


def test_appending_joins_streams(tmp_path):
    for format in JOINABLE:
        with lz78.open(tmp_path / "log", "at", format=format, encoding="utf-8") as file:
            print(format, file=file)
    with lz78.open(tmp_path / "log", "rt", encoding="utf-8") as file:
        assert file.read().split() == JOINABLE


@pytest.mark.parametrize(
    ("name", "existing", "format"), [("a.Z", "lz78", None), ("a", "lz78", "z"), ("a", "z", None)]
)
def test_appending_is_refused_for_z(name, existing, format, tmp_path):
    (tmp_path / name).write_bytes(lz78.compress(PROSE, existing))
    with pytest.raises(ValueError, match="cannot be joined"):
        lz78.open(tmp_path / name, "a", format=format)
    assert lz78.decompress((tmp_path / name).read_bytes()) == PROSE


@pytest.mark.parametrize(
    ("mode", "options", "error"),
    [
        ("x", {}, FileExistsError),
        ("", {}, ValueError),
        ("w+", {}, ValueError),
        ("wbt", {}, ValueError),
        ("w", {"format": "zip"}, ValueError),
        ("w", {"bits": 12}, ValueError),
        ("w", {"max_size": 1}, ValueError),
        ("w", {"encoding": "utf-8"}, ValueError),
        ("wt", {"encoding": "no-such"}, LookupError),
        ("wt", {"newline": "x"}, ValueError),
        ("r", {"checksum": True}, ValueError),
        ("r", {"max_size": -1}, ValueError),
    ],
)
def test_wrong_arguments_leave_the_file_alone(mode, options, error, tmp_path):
    (tmp_path / "file").write_bytes(b"precious")
    with pytest.raises(error):
        lz78.open(tmp_path / "file", mode, **options)
    assert (tmp_path / "file").read_bytes() == b"precious"


def test_what_is_not_a_file_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError):
        lz78.open(tmp_path / "absent")
    with pytest.raises(TypeError, match="not int"):
        lz78.open(3)
    with pytest.raises(TypeError, match="missing"):
        lz78.LZ78File()


def test_calls_in_the_wrong_mode_or_after_closing():
    reading, writing = reader(PROSE), lz78.open(io.BytesIO(), "w")
    calls = [writing.read, writing.readline, lambda: writing.seek(0), lambda: reading.write(b"")]
    for call in calls:
        with pytest.raises(io.UnsupportedOperation):
            call()
    for file in reading, writing, reading, writing:
        file.close()
        assert file.closed
    for call in [*calls, reading.read, reading.tell, writing.tell, writing.flush]:
        with pytest.raises(ValueError, match="closed file"):
            call()


def test_flush_reaches_the_underlying_file():
    sink = io.BytesIO()
    with io.BufferedWriter(sink, 1 << 20) as buffered, lz78.open(buffered, "w") as file:
        file.write(PROSE)
        file.flush()
        so_far = lz78.Decompressor().decompress(sink.getvalue())
    assert PROSE.startswith(so_far)
    assert len(so_far) > len(PROSE) - 100


def test_a_forgotten_writer_is_completed(tmp_path):
    lz78.open(tmp_path / "file", "w").write(PROSE)
    assert lz78.decompress((tmp_path / "file").read_bytes()) == PROSE


@pytest.mark.parametrize("mode", ["r", "w"])
def test_a_cycle_through_the_file_object_is_collected(mode):
    class Owner:
        read = write = staticmethod(len)

    owner = Owner()
    owner.file, alive = lz78.open(owner, mode), weakref.ref(owner)
    del owner
    gc.collect()
    assert not any(isinstance(found, Owner) for found in gc.get_objects())
    assert alive() is None


@pytest.mark.parametrize("mode", ["wb", "rb", "rt"])
def test_closing_a_path_twice(mode, tmp_path):
    (tmp_path / "file").write_bytes(lz78.compress(b""))
    with lz78.open(tmp_path / "file", mode) as file:
        file.close()
    assert file.closed
    assert lz78.decompress((tmp_path / "file").read_bytes()) == b""
