"""Tests of tarfile, shutil, fsspec and smart_open after lz78.register()."""

import io
import shutil
import tarfile
import zlib
from functools import partial

import fsspec
import pytest
import smart_open
from support import FORMATS, PROSE, Pipe, run_python

import lz78

SUFFIXES = [(".Z", "z"), (".lz78", "lz78"), (".huff", "huffman")]
OPENERS = {
    "fsspec.open": partial(fsspec.open, compression="infer"),
    "fs.open": partial(fsspec.filesystem("file").open, compression="infer"),
    "smart_open": smart_open.open,
}


@pytest.fixture(autouse=True)
def _register():
    lz78.register()


def write_tar(path, mode):
    member = tarfile.TarInfo("prose")
    member.size = len(PROSE)
    with tarfile.open(path, mode) as archive:
        archive.addfile(member, io.BytesIO(PROSE))


@pytest.mark.parametrize(("suffix", "format"), SUFFIXES)
@pytest.mark.parametrize("opener", OPENERS.values(), ids=OPENERS)
def test_registered_suffixes(opener, suffix, format, tmp_path):
    path = tmp_path / f"a.txt{suffix}"
    if (opener, suffix) == (smart_open.open, ".Z") and smart_open.__version__.startswith("7.5."):
        # This version misses an upper-case suffix in a local path. Use the manual's workaround.
        opener = partial(opener, compression=".z")
    with opener(str(path), "wb") as file:
        file.write(PROSE)
    assert path.read_bytes() == lz78.compress(PROSE, format)
    with opener(str(path), "rb") as file:
        assert (file.seek(30_000), file.read()) == (30_000, PROSE[30_000:])
    with opener(str(path), "rt", encoding="latin-1") as file:
        assert file.read() == PROSE.decode("latin-1")


@pytest.mark.parametrize("format", FORMATS)
def test_fsspec_knows_each_format_by_name(format, tmp_path):
    with fsspec.open(tmp_path / "file", "wb", compression=format) as file:
        file.write(PROSE)
    assert (tmp_path / "file").read_bytes() == lz78.compress(PROSE, format)


def test_register_skips_a_package_that_is_not_installed():
    code = """
        import sys
        sys.modules["fsspec"] = None
        import lz78
        lz78.register()
        print(*sys.modules["smart_open"].compression.get_supported_extensions())
    """
    assert ".z" in run_python(code).split()


@pytest.mark.parametrize("protocol", ["file", "memory"])
@pytest.mark.parametrize(("mode", "data"), [("wb", b"hello"), ("wt", "hello")])
def test_closing_completes_a_file_from_fs_open(protocol, mode, data, tmp_path):
    fs, path = fsspec.filesystem(protocol), str(tmp_path / "a.Z")
    with fs.open(path, mode, compression="infer") as file:
        file.write(data)
    assert fs.cat(path) == lz78.compress(b"hello", "z")


def test_closing_commits_an_fsspec_upload():
    uploads = []

    class Upload(fsspec.spec.AbstractBufferedFile):
        def _upload_chunk(self, final=False):
            uploads.append((self.buffer.getvalue(), final))

    upload = Upload(fsspec.filesystem("memory"), "a.Z", "wb")
    with fsspec.compression.compr["z"](upload, mode="w") as file:
        file.write(b"hello")
    assert uploads == [(lz78.compress(b"hello", "z"), True)]


@pytest.mark.parametrize("opener", OPENERS.values(), ids=OPENERS)
def test_utf_16_gets_a_byte_order_mark(opener, tmp_path):
    with opener(str(tmp_path / "a.lz78"), "wt", encoding="utf-16") as file:
        file.write("één")
    assert lz78.decompress((tmp_path / "a.lz78").read_bytes()) == "één".encode("utf-16")


@pytest.mark.parametrize("opener", OPENERS.values(), ids=OPENERS)
@pytest.mark.parametrize(
    ("stored", "expected"),
    [
        pytest.param(zlib.compress(PROSE), zlib.compress(PROSE), id="zlib"),
        pytest.param(b"\x1f\x1e pack", b"\x1f\x1e pack", id="pack"),
        pytest.param(b"", b"", id="empty"),
        pytest.param(lz78.compress(PROSE, "z"), PROSE, id="ours"),
    ],
)
def test_a_lower_case_z_in_another_format_passes_through(opener, stored, expected, tmp_path):
    (tmp_path / "a.z").write_bytes(stored)
    with opener(str(tmp_path / "a.z"), "rb") as file:
        assert file.read() == expected


@pytest.mark.parametrize("stored", [zlib.compress(PROSE), lz78.compress(PROSE, "z")], ids=len)
def test_a_lower_case_z_that_cannot_seek(stored):
    pipe = Pipe(stored, 7)
    pipe.name, pipe.close = "a.z", pipe.file.close
    with fsspec.compression.compr["z"](pipe, mode="r") as file:
        assert file.read() == (PROSE if stored[0] == 0x1F else stored)
    assert pipe.file.closed


def test_an_upper_case_z_in_another_format_is_an_error(tmp_path):
    (tmp_path / "a.Z").write_bytes(b"<html>Not found</html>")
    with (
        fsspec.open(tmp_path / "a.Z", compression="infer") as file,
        pytest.raises(lz78.Error, match=r"web page.*a\.Z"),
    ):
        file.read()


@pytest.mark.parametrize("format", [*FORMATS, "Z"])
def test_tarfile_opens_a_path(format, tmp_path):
    write_tar(tmp_path / "archive", f"w:{format}")
    compressed = (tmp_path / "archive").read_bytes()
    assert compressed == lz78.compress(lz78.decompress(compressed), format)
    assert tarfile.is_tarfile(tmp_path / "archive")
    for source in {"name": tmp_path / "archive"}, {"fileobj": io.BytesIO(compressed)}:
        for mode in f"r:{format}", "r":
            with tarfile.open(mode=mode, **source) as archive:
                assert archive.extractfile("prose").read() == PROSE
            assert archive.fileobj.closed
            source.get("fileobj", io.BytesIO()).seek(0)


@pytest.mark.parametrize("mode", ["w", "w:gz", "w:bz2", "w:xz"])
def test_tarfile_still_opens_other_formats(mode, tmp_path):
    write_tar(tmp_path / "archive", mode)
    with tarfile.open(tmp_path / "archive") as archive:
        assert archive.extractfile("prose").read() == PROSE


def test_tarfile_raises_its_usual_errors(tmp_path):
    with pytest.raises(FileNotFoundError):
        tarfile.open(tmp_path / "file", "r:Z")  # noqa: SIM115
    for contents in PROSE, lz78.compress(PROSE, "z"), lz78.compress(PROSE)[:20]:
        (tmp_path / "file").write_bytes(contents)
        with pytest.raises(tarfile.ReadError):
            tarfile.open(tmp_path / "file")  # noqa: SIM115
    with pytest.raises(ValueError, match="mode must be"):
        tarfile.open(tmp_path / "file", "a:lz78")  # noqa: SIM115


@pytest.mark.parametrize(
    ("name", "format"),
    [("a.tar.Z", "z"), ("a.taz", "z"), ("a.tar.lz78", "lz78"), ("a.tar.huff", "hc")],
)
def test_shutil_unpacks_an_archive(name, format, tmp_path):
    write_tar(tmp_path / name, f"w:{format}")
    options = {"filter": "data"} if hasattr(tarfile, "data_filter") else {}
    shutil.unpack_archive(tmp_path / name, tmp_path / "out", **options)
    assert (tmp_path / "out/prose").read_bytes() == PROSE
