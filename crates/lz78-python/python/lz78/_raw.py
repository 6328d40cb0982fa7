"""The native reader as a raw stream, for io.BufferedReader to stand on."""

from __future__ import annotations

import io
from typing import IO, TYPE_CHECKING

from ._native import Reader

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


class RawReader(io.RawIOBase):
    def __init__(self, file: IO[bytes], max_size: int | None) -> None:
        self._file = file
        self._reader = Reader(file, max_size)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        try:
            return bool(self._file.seekable())
        except AttributeError:  # Also from within a member of a streamed tar file.
            return False

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        with memoryview(buffer) as room:
            data = self._reader.read(len(room))
            room[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return self._reader.read_all()

    def tell(self) -> int:
        return self._reader.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_CUR:
            offset = max(0, self._reader.tell() + offset)
        elif whence == io.SEEK_END:
            offset = max(0, self._reader.seek_to_end() + offset)
        elif whence != io.SEEK_SET:
            raise ValueError(f"invalid whence: {whence}")
        elif offset < 0:
            raise ValueError(f"negative seek position {offset}")
        return self._reader.seek(offset)
