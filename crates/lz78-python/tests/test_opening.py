"""Paths, modes, writing and closing."""

import errno
import gc
import inspect
import io
import os
import sys
import typing
import weakref
from types import SimpleNamespace

import pytest
from support import APPENDABLE_FORMATS, FORMATS, PROSE, open_compressed

import lz78

NAMES_AND_FORMATS = [
    ("a.Z", "z"),
    ("a.tar.z", "z"),
    ("a.taz", "z"),
    ("a.tZ", "z"),
    ("a.huff", "huffman"),
    ("a.lz78", "lz78"),
    ("Z", "lz78"),
]


@pytest.mark.parametrize("as_path", [str, os.fsencode, lambda path: path])
@pytest.mark.parametrize(("name", "format"), NAMES_AND_FORMATS)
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
    with pytest.raises(OSError, match=r"Bad file descriptor|WinError 6") as caught:
        os.fstat(descriptor)
    assert caught.value.errno == errno.EBADF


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
    for format in APPENDABLE_FORMATS:
        with lz78.open(tmp_path / "log", "at", format=format, encoding="utf-8") as file:
            print(format, file=file)
    with lz78.open(tmp_path / "log", "rt", encoding="utf-8") as file:
        assert file.read().split() == APPENDABLE_FORMATS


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
        ("w", {"threads": -1}, ValueError),
        ("r", {"checksum": True}, ValueError),
        ("r", {"max_size": -1}, ValueError),
    ],
)
def test_wrong_arguments_leave_the_file_alone(mode, options, error, tmp_path):
    (tmp_path / "file").write_bytes(b"precious")
    with pytest.raises(error):
        lz78.open(tmp_path / "file", mode, **options)
    assert (tmp_path / "file").read_bytes() == b"precious"


def test_a_missing_or_invalid_file_argument_raises(tmp_path):
    with pytest.raises(FileNotFoundError):
        lz78.open(tmp_path / "absent")
    with pytest.raises(TypeError, match="not int"):
        lz78.open(3)
    with pytest.raises(TypeError, match="missing"):
        lz78.LZ78File()


def test_calls_in_the_wrong_mode_or_after_closing():
    reading, writing = open_compressed(PROSE), lz78.open(io.BytesIO(), "w")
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


def test_garbage_collection_completes_an_unclosed_writer(tmp_path):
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


@pytest.mark.parametrize(("name", "format"), NAMES_AND_FORMATS)
def test_the_name_of_a_file_object_chooses_the_format(name, format, tmp_path):
    with open(tmp_path / name, "wb") as sink, lz78.open(sink, "w") as file:
        file.write(PROSE)
    assert (tmp_path / name).read_bytes() == lz78.compress(PROSE, format)


@pytest.mark.parametrize("name", ["old.Z", "old"])
@pytest.mark.parametrize("format", [None, "lz78", "Z"])
@pytest.mark.parametrize(
    ("file_mode", "mode"), [("ab", "a"), ("ab", "at"), ("a+b", "a"), ("r+b", "a"), ("ab", "w")]
)
def test_appending_to_z_is_refused_for_a_file_object(name, format, file_mode, mode, tmp_path):
    (tmp_path / name).write_bytes(lz78.compress(PROSE, "z"))
    with open(tmp_path / name, file_mode) as sink, pytest.raises(ValueError, match="be joined"):
        lz78.open(sink, mode, format=format)
    assert (tmp_path / name).read_bytes() == lz78.compress(PROSE, "z")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can reopen a write-only descriptor")
def test_appending_to_z_is_refused_for_a_descriptor(tmp_path):
    (tmp_path / "old").write_bytes(lz78.compress(PROSE, "z"))
    descriptor = os.open(tmp_path / "old", os.O_WRONLY | os.O_APPEND)
    with open(descriptor, "ab") as sink, pytest.raises(ValueError, match="be joined"):
        lz78.open(sink, "a")


def test_appending_to_z_is_refused_by_content_or_else_by_name():
    in_memory = io.BytesIO(lz78.compress(PROSE, "z"))
    in_memory.seek(0, io.SEEK_END)
    for sink in in_memory, SimpleNamespace(write=len, name="remote.Z"):
        with pytest.raises(ValueError, match="be joined"):
            lz78.open(sink, "a", format="lz78")


@pytest.mark.parametrize("file_mode", ["ab", "a+b"])
@pytest.mark.parametrize("mode", ["a", "w"])
def test_appending_through_a_file_object(file_mode, mode, tmp_path):
    for format in APPENDABLE_FORMATS:
        with (
            open(tmp_path / "log", file_mode) as sink,
            lz78.open(sink, mode, format=format) as file,
        ):
            file.write(format.encode())
    assert lz78.decompress((tmp_path / "log").read_bytes()) == "".join(APPENDABLE_FORMATS).encode()


@pytest.mark.parametrize("mode", ["r", "w"])
def test_close_releases_a_file_object_but_keeps_its_name(mode):
    underlying = io.BytesIO()
    underlying.name = "a.Z"
    file, reference = lz78.open(underlying, mode), weakref.ref(underlying)
    del underlying
    file.close()
    assert (reference(), file.name) == (None, "a.Z")


def test_close_flushes_a_file_object(tmp_path):
    with open(tmp_path / "a.Z", "wb") as sink:
        with lz78.open(sink, "w") as file:
            file.write(b"hello")
        assert lz78.decompress((tmp_path / "a.Z").read_bytes()) == b"hello"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig"])
@pytest.mark.parametrize("format", FORMATS)
def test_text_starts_with_one_byte_order_mark(encoding, format, tmp_path):
    with lz78.open(tmp_path / "file", "wt", format=format, encoding=encoding, newline="") as file:
        file.writelines(["één\n", "twee\n"])
    assert lz78.decompress((tmp_path / "file").read_bytes()) == "één\ntwee\n".encode(encoding)
    with lz78.open(tmp_path / "file", "rt", encoding=encoding) as file:
        assert list(file) == ["één\n", "twee\n"]


def test_appended_utf_16_has_no_second_byte_order_mark(tmp_path):
    for word in "one", "two":
        with lz78.open(tmp_path / "file", "at", encoding="utf-16") as file:
            file.write(word)
    assert lz78.decompress((tmp_path / "file").read_bytes()) == "onetwo".encode("utf-16")


def test_type_hints_can_be_evaluated():
    # From 3.14, Python adds an __annotate__ function to a class, which has no hints of its own.
    members = [value for name, value in vars(lz78.LZ78File).items() if "annotate" not in name]
    methods = filter(inspect.isfunction, members)
    for function in lz78.open, lz78.register, *methods:
        assert "return" in typing.get_type_hints(function)
    assert "offset" in typing.get_type_hints(lz78.Error)
    assert "_reader" in typing.get_type_hints(lz78.LZ78File)
