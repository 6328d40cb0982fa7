"""Usage: streaming.py SAMPLE FORMAT SIZE

Writes SIZE bytes of SAMPLE, repeated, to a compressed file and reads them back. Prints how
many MiB this added to the process's peak memory, including the import of lz78.
"""

import sys
import tempfile
import zlib
from pathlib import Path

BLOCK_SIZE = 1 << 20


def peak_mib() -> float:
    """Return this process's peak resident memory."""
    if sys.platform == "win32":
        import psutil

        return int(psutil.Process().memory_info().peak_wset) / (1 << 20)
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1 << 20)
    # On Linux, getrusage() would include the parent's peak.
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def round_trip(sample: Path, format: str, size: int) -> None:
    import lz78

    written_crc = read_crc = zlib.crc32(b"")
    with tempfile.TemporaryFile() as compressed, sample.open("rb") as source:
        with lz78.open(compressed, "w", format=format) as file:
            while file.tell() < size:
                if not (block := source.read(BLOCK_SIZE)):
                    source.seek(0)
                file.write(block)
                written_crc = zlib.crc32(block, written_crc)
        compressed.seek(0)
        with lz78.open(compressed) as file:
            while block := file.read(BLOCK_SIZE):
                read_crc = zlib.crc32(block, read_crc)
    if read_crc != written_crc:
        sys.exit(f"{format} changed the data")


if __name__ == "__main__":
    peak_at_start = peak_mib()
    round_trip(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
    print(peak_mib() - peak_at_start)
