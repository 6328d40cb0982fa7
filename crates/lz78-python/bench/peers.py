"""Compare the package's speed with ncompress, gzip or another build, and measure its memory."""

from __future__ import annotations

import argparse
import gzip
import io
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.machinery import ExtensionFileLoader, ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

import ncompress

import lz78

Codec = Callable[[bytes], bytes]
Task = Callable[[], object]

SMALL_INPUT_SIZE = 4096
# The small inputs and the lines come from this many bytes at the start of the corpus.
TEXT_SIZE = 10_000_000


def compare(title: str, size: int, ours: Task, peer: Task, runs: int) -> None:
    """Time two tasks of `size` bytes alternately, and print a row with the fastest run of each."""
    seconds: dict[Task, list[float]] = {ours: [], peer: []}
    for task in [ours, peer] * runs:
        start = time.perf_counter()
        task()
        seconds[task].append(time.perf_counter() - start)
    our_speed, peer_speed = (size / 1e6 / min(times) for times in seconds.values())
    print(f"| {title} | {our_speed:.0f} | {peer_speed:.0f} | {our_speed / peer_speed:.2f} |")


def on_one_thread(codec: Codec, inputs: list[bytes]) -> list[bytes]:
    return list(map(codec, inputs))


def on_two_threads(codec: Codec, inputs: list[bytes]) -> list[bytes]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(codec, inputs))


def count_lines(open_file: Callable[..., Iterable[object]], compressed: bytes, mode: str) -> int:
    text = {"encoding": "latin-1"} if "t" in mode else {}
    return sum(1 for _ in open_file(io.BytesIO(compressed), mode, **text))


def require(condition: bool, what: str) -> None:
    if not condition:
        sys.exit(f"wrong result: {what}")


def measure_speed(corpus: bytes, runs: int) -> None:
    print("| Task | MB/s | Compared with, MB/s | Times as fast |\n|---|--:|--:|--:|")
    text, compress = corpus[:TEXT_SIZE], partial(lz78.compress, format="z")
    pieces = [
        text[start : start + SMALL_INPUT_SIZE] for start in range(0, len(text), SMALL_INPUT_SIZE)
    ]
    for name, originals in ("the corpus", [corpus]), ("4 KiB", pieces):
        size, compressed = sum(map(len, originals)), on_one_thread(ncompress.compress, originals)
        require(on_one_thread(lz78.decompress, compressed) == originals, "decompress")
        require(
            on_one_thread(ncompress.decompress, on_one_thread(compress, originals)) == originals,
            "compress",
        )
        for verb, inputs, codecs in (
            ("Decode", compressed, (lz78.decompress, ncompress.decompress)),
            ("Encode", originals, (compress, ncompress.compress)),
        ):
            ours, peer = (partial(on_one_thread, codec, inputs) for codec in codecs)
            compare(f"{verb} {name}, against `ncompress`", size, ours, peer, runs)

    for verb, codec, inputs in (
        ("Decode", lz78.decompress, [compress(corpus)] * 2),
        ("Encode", compress, [corpus] * 2),
    ):
        two, one = (partial(run, codec, inputs) for run in (on_two_threads, on_one_thread))
        compare(f"{verb} on two Python threads, against one", 2 * len(corpus), two, one, runs)

    for kind, mode in ("bytes", "rb"), ("text", "rt"):
        ours_by_line = partial(count_lines, lz78.open, compress(text), mode)
        peer_by_line = partial(count_lines, gzip.open, gzip.compress(text), mode)
        require(ours_by_line() == peer_by_line(), "lines")
        compare(
            f"Lines of {kind}, against `gzip.open`", len(text), ours_by_line, peer_by_line, runs
        )


def load_native_module(wheel: Path, folder: str) -> ModuleType:
    """Import the compiled module of `wheel` beside the installed one, by way of `folder`."""
    with zipfile.ZipFile(wheel) as archive:
        path = archive.extract("lz78/_native.abi3.so", folder)
    loader = ExtensionFileLoader("_native", path)
    module = module_from_spec(ModuleSpec(loader.name, loader, origin=path))
    loader.exec_module(module)
    return module


def measure_wheel(corpus: bytes, wheel: Path, runs: int) -> None:
    print("| Task | The wheel, MB/s | From source, MB/s | Times as fast |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        other = load_native_module(wheel, folder)
    for format in "z", "lz78", "huffman", "hc":
        compressed = lz78.compress(corpus, format)
        require(other.compress(corpus, format) == compressed, "compress")
        require(other.decompress(compressed) == corpus, "decompress")
        encoders = (partial(build.compress, corpus, format) for build in (other, lz78))
        decoders = (partial(build.decompress, compressed) for build in (other, lz78))
        for verb, (from_wheel, from_source) in ("Encode", encoders), ("Decode", decoders):
            compare(f"{verb} {format}", len(corpus), from_wheel, from_source, runs)


def measure_memory(corpus: bytes, size: int) -> None:
    print(f"\n| Writing and reading {size:,} bytes | MiB above the interpreter |\n|---|--:|")
    with tempfile.NamedTemporaryFile() as sample:
        Path(sample.name).write_bytes(corpus)
        for format in "z", "lz78", "huffman":
            script = str(Path(__file__).with_name("streaming.py"))
            peak = subprocess.check_output([sys.executable, script, sample.name, format, str(size)])
            print(f"| {format} | {float(peak):.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder, whose files are joined in name order")
    parser.add_argument("--runs", type=int, default=7, help="how often each task is timed")
    parser.add_argument("--stream", type=int, default=10**9, help="how many bytes are streamed")
    parser.add_argument("--wheel", type=Path, help="compare only with the build in this wheel")
    args = parser.parse_args()
    corpus = b"".join(path.read_bytes() for path in sorted(args.corpus.iterdir()) if path.is_file())
    print(f"Corpus: {len(corpus):,} bytes. Python {sys.version.split()[0]}.\n")
    if args.wheel:
        measure_wheel(corpus, args.wheel, args.runs)
    else:
        measure_speed(corpus, args.runs)
        measure_memory(corpus, args.stream)


if __name__ == "__main__":
    main()
