"""LZ78File."""

from __future__ import annotations

import io
import os
import threading
from contextlib import AbstractContextManager, nullcontext
from typing import IO, TYPE_CHECKING, cast

from ._formats import DEFAULT, format_of
from ._native import Settings, Writer
from ._raw import RawReader

if TYPE_CHECKING:
    from _typeshed import (
        ReadableBuffer,
        StrOrBytesPath,
        SupportsRead,
        SupportsWrite,
        WriteableBuffer,
    )
    from typing_extensions import TypeAlias

    _File: TypeAlias = "StrOrBytesPath | SupportsRead[bytes] | SupportsWrite[bytes]"

_BUFFER_SIZE = 64 << 10


class LZ78File(io.BufferedIOBase):
    """A compressed file, read or written as the bytes that it stands for.

    `file` is a path, or a binary file object, which is left open.
    `mode` is "r", "w", "x" or "a", with or without "b". .Z files cannot be appended to.

    Reading recognises the format, and can seek if `file` can. It raises Error for damage,
    and rather than go further than `max_size` bytes.

    Writing takes `format`, `checksum` and `bits` as compress() does. Without `format` it
    goes by the suffix of a path, and otherwise writes LZ78.
    """

    __module__ = "lz78"

    # What close() finds if the constructor has failed.
    _closing: AbstractContextManager[object] = nullcontext()
    _reader: io.BufferedReader[RawReader] | None = None
    _writer: Writer | None = None
    _opened: IO[bytes] | None = None

    def __init__(
        self,
        file: _File,
        mode: str = "rb",
        *,
        format: str | None = None,
        max_size: int | None = None,
        checksum: bool = False,
        bits: int = 16,
    ) -> None:
        # A second thread that closes must not take the file from one that is finishing it.
        self._closing = threading.RLock()
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._reading = reading = mode[0] == "r"
        if reading and (checksum or bits != 16):
            raise ValueError("checksum and bits are only for writing")
        if not reading and max_size is not None:
            raise ValueError("max_size is only for reading")

        path = os.fspath(file) if isinstance(file, (str, bytes, os.PathLike)) else None
        if path is None and not hasattr(file, "read" if reading else "write"):
            raise TypeError(f"file must be a path or a binary file, not {type(file).__name__}")
        if format is None:
            format = DEFAULT if path is None else format_of(os.fsdecode(path))
        settings = Settings(format, checksum, bits)
        if mode[0] == "a":
            settings.check_append(b"" if path is None else _start_of(path))

        if path is not None:
            file = self._opened = io.FileIO(path, mode[0])
        self._file = cast("IO[bytes]", file)
        try:
            if reading:
                self._reader = io.BufferedReader(RawReader(self._file, max_size), _BUFFER_SIZE)
            else:
                self._writer = Writer(self._file, settings)
        except BaseException:
            self.close()
            raise

    @property
    def name(self) -> str:
        """The name of the underlying file, if that has one."""
        return self._file.name

    @property
    def mode(self) -> str:
        """Either "rb" or "wb"."""
        return "rb" if self._reading else "wb"

    def fileno(self) -> int:
        """Return the descriptor of the underlying, compressed file."""
        self._check_open()
        return self._file.fileno()

    def readable(self) -> bool:
        """Return whether it was opened for reading."""
        self._check_open()
        return self._reading

    def writable(self) -> bool:
        """Return whether it was opened for writing."""
        return not self.readable()

    def seekable(self) -> bool:
        """Return whether it was opened for reading, from a file that can seek."""
        return self.readable() and self._input().seekable()

    def read(self, size: int | None = -1, /) -> bytes:
        """Read `size` bytes, or fewer at the end. By default, read all that is left."""
        return self._input().read(-1 if size is None or size < 0 else size)

    def read1(self, size: int = -1, /) -> bytes:
        """Read up to `size` bytes, with as little decoding as gives any."""
        return self._input().read1(size)

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        """Fill `buffer`, or part of it at the end, and return the number of bytes."""
        return self._input().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        """Read a line with its end, or at most `size` bytes of it."""
        return (self._reader or self._input()).readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Return some of the next bytes without moving: at least one, except at the end."""
        return self._input().peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Move within the decompressed data as io.BytesIO does, and return the position."""
        return self._input().seek(offset, whence)

    def tell(self) -> int:
        """Return the position in the decompressed data."""
        return (self._reader or self._output()).tell()

    def write(self, data: ReadableBuffer, /) -> int:
        """Compress all of `data`, and return its size in bytes."""
        return self._output().write(data)

    def flush(self) -> None:
        """Pass on the output that is settled. Only close() completes the file."""
        self._check_open()
        if writer := self._writer:
            writer.flush()
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        """Complete the file. Close the underlying one if it was opened from a path."""
        with self._closing:
            reader, writer, opened = self._reader, self._writer, self._opened
            self._reader = self._writer = self._opened = None
            with opened or nullcontext():
                super().close()
                if reader:
                    reader.close()
                if writer:
                    writer.finish()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _input(self) -> io.BufferedReader[RawReader]:
        if reader := self._reader:
            return reader
        self._check_open()
        raise io.UnsupportedOperation("the file is not open for reading")

    def _output(self) -> Writer:
        if writer := self._writer:
            return writer
        self._check_open()
        raise io.UnsupportedOperation("the file is not open for writing")


def _start_of(path: str | bytes) -> bytes:
    """Return enough of a file to tell its format. Reading a pipe would take its data."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return b""
    with io.FileIO(path) as file:
        return file.read(64)
