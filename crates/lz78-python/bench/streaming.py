"""Usage: streaming.py SAMPLE FORMAT SIZE

Writes SIZE bytes of SAMPLE, repeated, to a compressed file and reads them back. Prints by how
many MiB that and the import raised the peak memory of this process. It needs Linux.
"""

import sys
import tempfile
import zlib
from pathlib import Path

BLOCK = 1 << 20


def peak_mib() -> float:
    """Not getrusage, whose figure starts from that of the parent process."""
    status = Path("/proc/self/status").read_text(encoding="ascii")
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def round_trip(sample: Path, format: str, size: int) -> None:
    import lz78

    written = read = zlib.crc32(b"")
    with tempfile.TemporaryFile() as stored, sample.open("rb") as source:
        with lz78.open(stored, "w", format=format) as file:
            while file.tell() < size:
                if not (block := source.read(BLOCK)):
                    source.seek(0)
                file.write(block)
                written = zlib.crc32(block, written)
        stored.seek(0)
        with lz78.open(stored) as file:
            while block := file.read(BLOCK):
                read = zlib.crc32(block, read)
    if read != written:
        sys.exit(f"{format} changed the data")


if __name__ == "__main__":
    interpreter = peak_mib()
    round_trip(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
    print(peak_mib() - interpreter)
