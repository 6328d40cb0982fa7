"""Memory, threads, signals and shutdown."""

import io
import os
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import (
    FORMATS,
    IS_WINE,
    PACKAGE,
    PROSE,
    mixed_data,
    open_compressed,
    run_python,
    split_into_chunks,
)

import lz78

MIB = 1 << 20
needs_memory_limit = pytest.mark.skipif(
    IS_WINE or sys.platform == "darwin", reason="Wine and macOS do not enforce a memory limit"
)


@pytest.fixture(scope="module", params=["lz78", "z"])
def bomb(request, tmp_path_factory):
    """Return the path of a small file that decompresses to 2.1 GB of zeros."""
    if request.param == "z":
        header, codes, symbol_bits = b"\x1f\x9d\x90", [0, *range(257, 65536)], 0
        widths = [max(9, code.bit_length()) for code in codes]
    else:
        # Each pair is the previous word's code and a zero byte. The final code, 0, is STOP.
        header, codes, symbol_bits = lz78.compress(b"")[:8], [*range(1, 65533), 0], 8
        widths = [(index + 2).bit_length() for index in range(len(codes))]
    bits = "".join(f"{code:0{width + symbol_bits}b}"[::-1] for code, width in zip(codes, widths))
    path = tmp_path_factory.mktemp("bomb") / "file"
    path.write_bytes(header + int(bits[::-1], 2).to_bytes(-(-len(bits) // 8), "little"))
    with lz78.open(path) as file:
        assert file.seek(0, io.SEEK_END) > 2e9 > 10_000 * path.stat().st_size
    return path


@pytest.mark.parametrize(
    ("call", "raised"),
    [
        ("lz78.decompress(data, max_size=10**7)", "Error"),
        ("lz78.decompress(data, max_size=10**7, threads=2)", "Error"),
        ("lz78.open(path, max_size=10**7).read()", "Error"),
        ("lz78.open(path, 'rt', max_size=10**7).readline()", "Error"),
        ("lz78.open(path, max_size=10**7).seek(0, 2)", "Error"),
        ("lz78.open(path, max_size=10**7, threads=2).read()", "Error"),
        ("lz78.Decompressor(max_size=10**7).decompress(data)", "Error"),
        ("lz78.Decompressor().decompress(data, 10**7)", ""),
        pytest.param("lz78.decompress(data)", "MemoryError", marks=needs_memory_limit),
        pytest.param("lz78.open(path).read()", "MemoryError", marks=needs_memory_limit),
        pytest.param("lz78.open(path).readline()", "MemoryError", marks=needs_memory_limit),
    ],
)
def test_a_decompression_bomb_under_a_memory_limit(bomb, call, raised):
    code = f"""
        import lz78, pathlib, process_control, streaming, sys
        path = pathlib.Path(sys.argv[1])
        data = path.read_bytes()
        process_control.limit_memory({100 * MIB})
        try:
            {call}
        except (lz78.Error, MemoryError) as error:
            print(type(error).__name__, end="")
        assert streaming.peak_mib() < 150
    """
    assert run_python(code, bomb) == raised


@pytest.mark.parametrize("format", FORMATS)
def test_streaming_takes_little_memory(format, tmp_path):
    (tmp_path / "sample").write_bytes(mixed_data(MIB))
    code = (PACKAGE / "bench/streaming.py").read_text(encoding="utf-8")
    assert 0 < float(run_python(code, tmp_path / "sample", format, 100 * MIB)) < 32


@pytest.mark.parametrize(
    "call",
    [
        "lz78.compress(huge_input, 'z')",
        "lz78.compress(huge_input, 'z', threads=2)",
        "lz78.compress(huge_input, 'huffman')",
        "lz78.open(os.devnull, 'w').write(huge_input)",
        "lz78.open(os.devnull, 'w', threads=2).write(huge_input)",
        "lz78.decompress(bomb)",
        "lz78.Decompressor().decompress(bomb)",
        "lz78.open(io.BytesIO(bomb)).read()",
        "lz78.open(io.BytesIO(bomb), threads=2).read()",
        "lz78.open(io.BytesIO(bomb)).readline()",
    ],
)
def test_ctrl_c_stops_a_long_call(call):
    # These calls cannot finish in 1 GiB, so KeyboardInterrupt must come from inside the call.
    code = f"""
        import io, lz78, os, process_control, streaming
        huge_input = process_control.huge_buffer()
        bomb = lz78.compress(bytes(5 << 20)) * 600
        process_control.limit_memory(2 << 30)
        process_control.interrupt_soon()
        try:
            {call}
        except KeyboardInterrupt as interrupt:
            print(streaming.peak_mib() < 1024)
    """
    assert run_python(code) == "True\n"


@pytest.mark.parametrize("name", ["compress", "decompress", "read", "write"])
def test_other_threads_run_during_a_call(name):
    data = mixed_data(8 * MIB)
    compressed = lz78.compress(data)
    call = {
        "compress": lambda: lz78.compress(data),
        "decompress": lambda: lz78.decompress(compressed),
        "read": lambda: lz78.open(io.BytesIO(compressed)).read(),
        "write": lambda: lz78.open(io.BytesIO(), "w").write(data),
    }[name]
    go, ran, interval = threading.Event(), threading.Event(), sys.getswitchinterval()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    # Now a thread gets the GIL only when its holder gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert any(call() and ran.is_set() for _ in range(100))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize("format", FORMATS)
def test_threads_share_a_writer_and_a_reader(format):
    records, sink = split_into_chunks(mixed_data(300 * 10_000), 10_000), io.BytesIO()
    with ThreadPoolExecutor(4) as pool:
        with lz78.open(sink, "w", format=format) as file:
            assert sum(pool.map(file.write, records)) == file.tell()
        sink.seek(0)
        with lz78.open(sink) as file:
            assert Counter(pool.map(file.read, map(len, records))) == Counter(records)


def test_threads_share_a_compressor():
    compressor = lz78.Compressor("huffman")
    with ThreadPoolExecutor(4) as pool:
        assert not any(pool.map(compressor.compress, [PROSE] * 200))
    assert lz78.decompress(compressor.flush()) == PROSE * 200


def test_closing_while_another_thread_reads():
    file, started = open_compressed(PROSE), threading.Event()

    def read_forever():
        while True:
            file.seek(0)
            assert file.read() == PROSE
            started.set()

    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read_forever)
        started.wait(60)
        file.close()
        with pytest.raises(ValueError, match="closed file"):
            reading.result()


@pytest.mark.parametrize("format", FORMATS)
def test_a_writer_that_is_open_at_exit_is_completed(format, tmp_path):
    code = f"""
        import lz78, sys
        file = lz78.open(sys.argv[1], "wt", format="{format}")
        file.write("last words")
    """
    run_python(code, tmp_path / "file")
    assert lz78.decompress((tmp_path / "file").read_bytes()) == b"last words"


def test_exit_while_daemon_threads_work():
    code = """
        import io, lz78, threading
        compressed, started = lz78.compress(bytes(20 << 20)), threading.Barrier(3)
        def work():
            started.wait()
            while True:
                lz78.compress(lz78.open(io.BytesIO(compressed)).read())
        for _ in range(2):
            threading.Thread(target=work, daemon=True).start()
        started.wait()
        print(len(lz78.decompress(compressed)) >> 20)
    """
    assert run_python(code) == "20\n"


@pytest.mark.parametrize(
    "call",
    [
        "lz78.open(SlowFile('read')).read()",
        "lz78.open(SlowFile('read'), 'rt').readline()",
        "lz78.open(SlowFile('read'), threads=2).read()",
        "lz78.open(SlowFile('seek')).seek(0, 2)",
        "lz78.open(SlowFile('tell')).seek(0, 2)",
        "lz78.open(SlowFile('write'), 'w').close()",
        "lz78.open(SlowFile('write'), 'w', format='huffman').close()",
        "lz78.open(SlowAttributes()).read()",
        "lz78.decompress(compressed + b'trailing')",
    ],
)
def test_exit_while_a_daemon_thread_is_in_python_code_that_we_called(call):
    code = f"""
        import io, lz78, sys, threading, time, warnings
        compressed, is_inside = lz78.compress(b"abc"), threading.Event()

        def sleep_forever(*_):
            is_inside.set()
            while True:
                time.sleep(0.001)

        class SlowFile(io.BytesIO):
            def __init__(self, slow_method):
                super().__init__(compressed)
                setattr(self, slow_method, sleep_forever)

        class SlowAttributes:
            lookups = 0
            @property
            def read(self):
                self.lookups += 1  # The first lookup is made by Python code in lz78.open().
                return sleep_forever() if self.lookups > 1 else None

        class SlowExit:
            def __del__(self, sleep=time.sleep):
                sleep(0.05)  # Lets the daemon thread wake up during shutdown.

        warnings.showwarning, sys.slow_exit = sleep_forever, SlowExit()
        threading.Thread(target=lambda: {call}, daemon=True).start()
        print(is_inside.wait(60))
    """
    assert run_python(code) == "True\n"


def test_closing_at_exit_does_not_wait_for_a_daemon_thread():
    code = """
        import lz78, os, sys, threading, types
        is_inside = threading.Event()
        sink = types.SimpleNamespace(write=lambda _: is_inside.set() or threading.Event().wait())
        file = lz78.open(sink, "w")

        class CloseAtExit:
            def __del__(self, file=file, write=os.write, RuntimeError=RuntimeError):
                try:
                    file.close()
                except RuntimeError as error:
                    write(1, error.args[0].encode())

        sys.close_at_exit = CloseAtExit()
        threading.Thread(target=file.write, args=[os.urandom(10**6)], daemon=True).start()
        is_inside.wait(60)
    """
    assert "daemon thread" in run_python(code)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows has no fork()")
def test_a_file_with_threads_fails_in_a_forked_child_instead_of_hanging():
    code = """
        import io, lz78, os, warnings
        warnings.simplefilter("ignore", DeprecationWarning)  # About fork() with threads.
        file = lz78.open(io.BytesIO(lz78.compress(b"abc")), threads=2)
        if os.fork():
            os.wait()
            print(file.read())
        else:
            try:
                file.read()
            except OSError as error:
                print(error)
    """
    assert run_python(code).endswith("after fork()\nb'abc'\n")
