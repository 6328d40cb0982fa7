"""The operating system's pipes. On Windows they claim to be seekable, and ignore every seek."""

import io
import os
import subprocess
import sys
import textwrap
import threading
import zlib
from contextlib import contextmanager, suppress

import fsspec
import pytest
from support import APPENDABLE_FORMATS, FORMATS, PROSE, mixed_data

import lz78

# Text mode on Windows would change the line ends, and would stop reading at Ctrl-Z.
DATA = b"\r\n\x1a\n\r" + mixed_data(600_000)
OPTIONS = [
    *({"format": format} for format in FORMATS),
    *({"format": format, "checksum": True} for format in APPENDABLE_FORMATS),
]


class WindowsPipe(io.FileIO):
    """Makes a pipe behave as on Windows. Under Wine, as on Unix, a pipe refuses to seek."""

    def seekable(self):
        return True

    def seek(self, offset, whence=0):
        return 0

    def tell(self):
        return 0


PIPE_TYPES = {
    "raw": io.FileIO,
    "buffered": lambda descriptor: io.BufferedReader(io.FileIO(descriptor)),
    "raw, as on Windows": WindowsPipe,
    "buffered, as on Windows": lambda descriptor: io.BufferedReader(WindowsPipe(descriptor)),
}


@pytest.fixture(params=PIPE_TYPES.values(), ids=PIPE_TYPES)
def pipe_with(request):
    """Return a context manager for the reading end of a pipe that a thread writes `data` to."""

    @contextmanager
    def pipe_with(data):
        def write():
            # The reader may close its end early.
            with suppress(OSError), open(write_end, "wb") as sink:
                sink.write(data)

        read_end, write_end = os.pipe()
        writer = threading.Thread(target=write)
        writer.start()
        with request.param(read_end) as source:
            yield source
        writer.join()

    return pipe_with


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_pipe_can_only_skip_ahead(pipe_with, options, threads):
    with (
        pipe_with(lz78.compress(DATA, **options)) as pipe,
        lz78.open(pipe, threads=threads) as file,
    ):
        assert file.read(10) == DATA[:10]
        assert (file.seek(400_000), file.read(10)) == (400_000, DATA[400_000:][:10])
        for arguments in (0,), (0, io.SEEK_END):
            with pytest.raises(io.UnsupportedOperation):
                file.seek(*arguments)
        assert (file.seekable(), file.read()) == (False, DATA[400_010:])


def test_text_from_a_pipe_has_the_wrapper_that_allows_a_retry(pipe_with):
    with pipe_with(lz78.compress(b"one\ntwo\n")) as pipe, lz78.open(pipe, "rt") as file:
        assert type(file) is not io.TextIOWrapper
        assert (file.seekable(), list(file)) == (False, ["one\n", "two\n"])


@pytest.mark.parametrize("stored", [zlib.compress(PROSE), lz78.compress(PROSE, "z")], ids=len)
def test_detecting_the_format_of_a_lower_case_z_loses_no_bytes(pipe_with, stored):
    lz78.register()
    with pipe_with(stored) as pipe:
        getattr(pipe, "raw", pipe).name = "a.z"
        with fsspec.compression.compr["z"](pipe, mode="r") as file:
            assert file.read() == (PROSE if stored[0] == 0x1F else stored)


def test_appending_to_a_two_way_pipe_reads_nothing_from_it():
    class TwoWayPipe(WindowsPipe):
        def readable(self):
            return True

        def read(self, size):
            pytest.fail("this would wait for the other end")

    read_end, write_end = os.pipe()
    with open(read_end, "rb") as source:
        with TwoWayPipe(write_end, "w") as sink, lz78.open(sink, "a") as file:
            file.write(b"abc")
        assert source.read() == lz78.compress(b"abc")


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows has these named pipes")
def test_the_check_before_appending_does_not_use_up_a_named_pipe():
    import _winapi

    path, max_clients = rf"\\.\pipe\lz78-test-{os.getpid()}", 1
    handle = _winapi.CreateNamedPipe(path, _winapi.PIPE_ACCESS_DUPLEX, 0, max_clients, 99, 99, 0, 0)
    with pytest.raises(ValueError, match="be joined"):
        lz78.open(path, "a", format="z")
    lz78.open(path, "w").close()
    assert _winapi.ReadFile(handle, 99)[0] == lz78.compress(b"")
    _winapi.CloseHandle(handle)


@pytest.mark.parametrize("format", FORMATS)
def test_a_filter_from_standard_input_to_standard_output(format):
    code = f"""
        import lz78, shutil, sys
        with lz78.open(sys.stdin.buffer, threads=2) as source:
            assert not source.seekable()
            source.seek(1)
            with lz78.open(sys.stdout.buffer, "w", format="{format}") as sink:
                shutil.copyfileobj(source, sink)
    """
    compressed = lz78.compress(b"-" + DATA, checksum=True)
    command = [sys.executable, "-c", textwrap.dedent(code)]
    output = subprocess.check_output(command, input=compressed, timeout=120)
    assert output == lz78.compress(DATA, format)


def test_writing_to_a_closed_pipe_raises_what_the_pipe_raises():
    read_end, write_end = os.pipe()
    os.close(read_end)
    with io.FileIO(write_end, "w") as sink:
        # This is BrokenPipeError on Unix, and EINVAL on Windows.
        with pytest.raises(OSError, match="Errno") as expected:
            sink.write(b"x")
        with pytest.raises(expected.type) as caught:
            lz78.open(sink, "w").close()
    assert caught.value.errno == expected.value.errno
