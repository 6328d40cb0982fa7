"""Tests that other libraries can use our file objects."""

import gzip
import io
import shutil
import tarfile
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from urllib.request import ProxyHandler, build_opener

import numpy as np
import pandas as pd
import pytest
from astropy.io import fits
from astropy.table import Table
from support import FORMATS, PROSE, Pipe, mixed_data

import lz78

MEMBERS = {f"part{index}": mixed_data(300_000, index) for index in range(5)}


@pytest.fixture(params=FORMATS)
def save_compressed(request, tmp_path):
    """Return a function that compresses what `save` writes, and returns the file's path."""

    def save_compressed(save):
        plain = io.BytesIO()
        save(plain)
        (tmp_path / "file").write_bytes(lz78.compress(plain.getvalue(), request.param))
        return tmp_path / "file"

    return save_compressed


def save_tar(file, members=MEMBERS):
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))


def test_tarfile_lists_members_and_extracts_them_in_reverse(save_compressed):
    with lz78.open(save_compressed(save_tar)) as file, tarfile.open(fileobj=file) as archive:
        assert archive.getnames() == list(MEMBERS)
        for name in reversed(MEMBERS):
            assert archive.extractfile(name).read() == MEMBERS[name]


@pytest.mark.parametrize("format", FORMATS)
def test_tarfile_writes_and_streams(format):
    sink = io.BytesIO()
    with lz78.open(sink, "w", format=format) as file:
        save_tar(file)
    with lz78.open(Pipe(sink.getvalue())) as file, tarfile.open(fileobj=file, mode="r|") as archive:
        assert {member.name: archive.extractfile(member).read() for member in archive} == MEMBERS


def test_a_member_of_a_streamed_tar_file():
    sink = io.BytesIO()
    save_tar(sink, {"a.Z": lz78.compress(PROSE, "z")})
    with tarfile.open(fileobj=Pipe(sink.getvalue()), mode="r|") as archive:
        member = archive.extractfile(archive.next())
        assert lz78.open(member, "rt", encoding="latin-1").read() == PROSE.decode("latin-1")


def test_a_source_that_wrongly_claims_to_be_seekable():
    with gzip.open(Pipe(gzip.compress(lz78.compress(PROSE, "z")))) as source:
        assert source.seekable()
        assert lz78.open(source).read() == PROSE


def test_an_http_response(tmp_path):
    (tmp_path / "a.Z").write_bytes(lz78.compress(MEMBERS["part0"], "z"))
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.handle_request).start()
        url, sink = f"http://127.0.0.1:{server.server_port}/a.Z", io.BytesIO()
        with build_opener(ProxyHandler({})).open(url) as response, lz78.open(response) as file:
            shutil.copyfileobj(file, sink)
    assert sink.getvalue() == MEMBERS["part0"]


@pytest.mark.parametrize("mode", ["b", "t"])
def test_pandas(mode, tmp_path):
    frame = pd.DataFrame({"n": range(30_000), "name": [f"star {n % 97}" for n in range(30_000)]})
    with lz78.open(tmp_path / "a.csv.Z", "w" + mode) as file:
        frame.to_csv(file, index=False)
    for engine in "c", "python":
        with lz78.open(tmp_path / "a.csv.Z", "r" + mode) as file:
            pd.testing.assert_frame_equal(pd.read_csv(file, engine=engine), frame)


def test_numpy(save_compressed):
    matrix = np.arange(9000.0).reshape(-1, 3)
    for save, load, mode in [
        (np.savetxt, np.loadtxt, "rb"),
        (np.savetxt, np.loadtxt, "rt"),
        (np.save, np.load, "rb"),
    ]:
        with lz78.open(save_compressed(lambda file, save=save: save(file, matrix)), mode) as file:
            np.testing.assert_array_equal(load(file), matrix)


def test_astropy_images(save_compressed):
    images = np.random.default_rng(0).integers(100, size=(2, 300, 400), dtype="i2")
    units = fits.HDUList([fits.PrimaryHDU(images[0]), fits.ImageHDU(images[1])])
    with lz78.open(save_compressed(units.writeto)) as file, fits.open(file) as found:
        assert len(found) == 2
        for index in 1, 0:
            np.testing.assert_array_equal(found[index].data, images[index])


def test_astropy_writes(tmp_path):
    image = np.arange(300_000, dtype="f8").reshape(600, -1)
    with lz78.open(tmp_path / "a.fits.Z", "w") as file:
        fits.PrimaryHDU(image).writeto(file)
    with lz78.open(tmp_path / "a.fits.Z") as file:
        np.testing.assert_array_equal(fits.getdata(file), image)


@pytest.mark.parametrize("format", ["fits", None])
def test_astropy_tables(save_compressed, format):
    table = Table({"n": np.arange(20_000), "flux": np.linspace(0, 1, 20_000)})
    with lz78.open(save_compressed(partial(table.write, format="fits"))) as file:
        np.testing.assert_array_equal(Table.read(file, format=format).as_array(), table.as_array())
