"""File names, line ends, open handles and temporary files: what differs between systems."""

import errno
import gzip
import io
import os
import sys
import tarfile
from types import SimpleNamespace

import pytest
from support import FORMATS, PROSE, run_python

import lz78

# Huffman keeps 4 MiB of its input in memory.
SPOOLED_SIZE = 5 << 20
windows_only = pytest.mark.skipif(sys.platform != "win32", reason="only Windows has these paths")


@pytest.mark.parametrize("as_path", [str, os.fsencode])
@pytest.mark.parametrize("name", ["één.Z", "星 🌟.z", "UPPER.TAZ"])
def test_an_unusual_name(as_path, name, tmp_path):
    path = as_path(tmp_path / name)
    with lz78.open(path, "x") as file:
        file.write(PROSE)
    assert os.listdir(tmp_path) == [name]
    assert (tmp_path / name).read_bytes() == lz78.compress(PROSE, "z")
    with lz78.open(path, max_size=1) as file, pytest.raises(lz78.Error) as caught:
        file.read()
    assert caught.value.filename == path
    assert str(caught.value).endswith(repr(path))


@pytest.mark.parametrize("name", [b"\xff.Z", "\ud800.Z"], ids=ascii)
def test_a_file_object_whose_name_is_not_unicode(name):
    sink = io.BytesIO()
    lz78.open(SimpleNamespace(write=sink.write, name=name), "w").close()
    assert sink.getvalue() == lz78.compress(b"", "z")
    with pytest.raises(lz78.Error) as caught:
        lz78.open(SimpleNamespace(read=io.BytesIO(b"text").read, name=name)).read()
    assert str(caught.value).endswith(repr(name))


@windows_only
@pytest.mark.parametrize(
    "spell",
    [
        pytest.param(lambda path: path.as_posix(), id="slashes"),
        pytest.param(lambda path: path.drive + path.name, id="relative to a drive"),
        pytest.param(lambda path: rf"\\?\{path.parent}\{'long' * 60}.Z", id="long"),
    ],
)
def test_a_windows_path(spell, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = spell(tmp_path / "a.Z")
    with lz78.open(path, "w") as file:
        file.write(PROSE)
    with pytest.raises(ValueError, match="be joined"):
        lz78.open(path, "a", format="lz78")
    with lz78.open(path) as file:
        assert file.read() == PROSE
    os.remove(path)
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("newline", [None, "", "\n", "\r\n"])
@pytest.mark.parametrize("is_local", [True, False])
def test_text_has_the_line_ends_and_default_encoding_of_gzip(newline, is_local):
    text, ours, theirs = "één\ntwee\r\n\x1adrie\rvier", io.BytesIO(), io.BytesIO()
    # Other objects get wrappers of our own.
    underlying = ours if is_local else SimpleNamespace(read=ours.read, write=ours.write)
    for module, sink in (lz78, underlying), (gzip, theirs):
        with module.open(sink, "wt", newline=newline) as file:
            file.write(text)
    assert lz78.decompress(ours.getvalue()) == gzip.decompress(theirs.getvalue())
    ours.seek(0)
    theirs.seek(0)
    with lz78.open(underlying, "rt", newline=newline) as file:
        assert list(file) == list(gzip.open(theirs, "rt", newline=newline))  # noqa: SIM115


def test_appending_keeps_a_final_ctrl_z(tmp_path):
    # In text mode, Windows would remove that byte when it opens the file.
    (tmp_path / "file").write_bytes(b"\x1a")
    lz78.open(tmp_path / "file", "a").close()
    assert (tmp_path / "file").read_bytes() == b"\x1a" + lz78.compress(b"")


def read_all(path, *arguments, **options):
    with lz78.open(path, *arguments, **options) as file:
        file.read()


@pytest.mark.parametrize(
    "fail",
    [
        pytest.param(read_all, id="read"),
        pytest.param(lambda path: read_all(path, "rt", encoding="latin-1"), id="text"),
        pytest.param(lambda path: read_all(path, threads=2), id="threads"),
        pytest.param(lambda path: lz78.open(path, max_size=-1), id="argument"),
        pytest.param(lambda path: lz78.open(path, "a", format="z"), id="append"),
        pytest.param(tarfile.open, id="tarfile"),
    ],
)
def test_a_file_is_closed_after_an_error(fail, tmp_path):
    lz78.register()
    (tmp_path / "file").write_bytes(lz78.compress(PROSE)[:100])
    with pytest.raises((ValueError, tarfile.ReadError)) as caught:
        fail(tmp_path / "file")
    # Windows refuses to remove an open file. The traceback keeps every local variable alive.
    (tmp_path / "file").unlink()
    assert caught.tb


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_can_be_renamed_as_soon_as_it_is_closed(format, tmp_path):
    with lz78.open(tmp_path / "new", "wt", format=format, threads=2) as file:
        file.write("text")
    (tmp_path / "new").replace(tmp_path / "final")
    assert lz78.decompress((tmp_path / "final").read_bytes()) == b"text"


@pytest.fixture
def set_temporary_folder(monkeypatch):
    return lambda path: monkeypatch.setenv("TMP" if os.name == "nt" else "TMPDIR", str(path))


@pytest.mark.parametrize("ending", ["file.close()", "del file", "os._exit(0)"])
def test_huffman_leaves_no_temporary_file(ending, set_temporary_folder, tmp_path):
    folder = tmp_path / "tijdelijk één 星"
    folder.mkdir()
    set_temporary_folder(folder)
    code = f"""
        import lz78, os
        file = lz78.open(os.devnull, "w", format="huffman")
        file.write(bytes({SPOOLED_SIZE}))
        {ending}
    """
    run_python(code)
    assert not os.listdir(folder)


def test_a_missing_temporary_folder_is_named_and_loses_nothing(set_temporary_folder, tmp_path):
    set_temporary_folder(tmp_path / "absent")
    data = PROSE * (SPOOLED_SIZE // len(PROSE))
    with lz78.open(tmp_path / "a.huff", "w") as file:
        with pytest.raises(FileNotFoundError, match="absent") as caught:
            file.write(data)
        assert caught.value.errno == errno.ENOENT
        (tmp_path / "absent").mkdir()
        file.write(data[file.tell() :])
    assert lz78.decompress((tmp_path / "a.huff").read_bytes()) == data


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot limit the size of a file")
def test_an_error_in_the_temporary_file_has_its_errno(set_temporary_folder, tmp_path):
    set_temporary_folder(tmp_path)
    code = f"""
        import lz78, resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
        try:
            lz78.Compressor("huffman").compress(bytes({SPOOLED_SIZE}))
        except OSError as error:
            print(error.errno, error.strerror, error.filename)
    """
    assert run_python(code) == f"{errno.EFBIG} {os.strerror(errno.EFBIG)} {tmp_path}\n"


def test_positions_beyond_32_bits():
    """A C long has 32 bits on Windows."""
    start = 5 << 30

    class FarIntoAFile(io.BytesIO):
        def seek(self, offset, whence=0):
            return super().seek(offset - (start if whence == 0 else 0), whence) + start

        def tell(self):
            return super().tell() + start

    compressed = lz78.compress(PROSE, checksum=True)
    with lz78.open(FarIntoAFile(compressed), max_size=start) as file:
        assert (file.seek(-5, io.SEEK_END), file.read(start)) == (len(PROSE) - 5, PROSE[-5:])
        assert (file.seek(start), file.tell(), file.read()) == (start, start, b"")
        assert (file.seek(-start, io.SEEK_CUR), file.read(start)) == (0, PROSE)
