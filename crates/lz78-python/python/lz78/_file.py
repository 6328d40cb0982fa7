"""LZ78File, the binary file object. It checks arguments and leaves the rest to the native code."""

import io
import os
import threading
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Optional, cast

from . import _underlying
from ._errors import RETRYABLE_ERRORS
from ._formats import FormatName, format_for_name
from ._native import Reader, Settings, Writer, detect_format
from ._types import Buffer, FileName, PathOrFile


class LZ78File(io.BufferedIOBase):
    """A binary file object that decompresses as it reads, or compresses as it writes.

    `file` is a path or a binary file object. A file object is left open, and any exception that
    it raises reaches the caller unchanged.
    `mode` is "r", "w", "x" or "a", optionally followed by "b". Appending to .Z is refused.
    `threads` is the number of threads to use, or 0 for one per core. Extra threads hold back a
    few MiB of data, so do not use them on a live stream. A reader uses them until its first seek.

    Reading detects the format. It raises Error if the data is damaged, or if a read would go past
    `max_size` bytes. A read or seek that raises leaves the position unchanged.

    Writing takes `format`, `checksum` and `bits` as compress() does. Without `format`, the suffix
    of the path or of the object's `name` decides, and the default is LZ78. The file is written in
    place, as by gzip.open(), without a temporary file.

    After TimeoutError or BlockingIOError from the underlying file, repeat the call: nothing is
    lost or written twice. Output that the file has refused waits in memory, and the next write(),
    flush() or close() raises the error. After any other error in write(), tell() shows how much
    of the data was accepted.
    """

    __module__ = "lz78"

    # These defaults let close() run even if __init__() has failed.
    _close_lock: AbstractContextManager[object] = nullcontext()
    _file: Optional[IO[bytes]] = None
    _owns_file = False
    _reader: Optional[Reader] = None
    _writer: Optional[Writer] = None
    # The writer from the start of close() until all of its output has been written.
    _closing_writer: Optional[Writer] = None

    def __init__(
        self,
        file: PathOrFile,
        mode: str = "rb",
        *,
        format: Optional[str] = None,
        max_size: Optional[int] = None,
        checksum: bool = False,
        bits: int = 16,
        threads: int = 1,
    ) -> None:
        # Stops one thread from closing the underlying file while another is still finishing it.
        self._close_lock = threading.RLock()
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._is_reading = is_reading = mode[0] == "r"
        if is_reading and (checksum or bits != 16):
            raise ValueError("checksum and bits are only for writing")
        if not is_reading and max_size is not None:
            raise ValueError("max_size is only for reading")

        path = os.fspath(file) if isinstance(file, (str, bytes, os.PathLike)) else None
        if path is None and not hasattr(file, "read" if is_reading else "write"):
            raise TypeError(f"file must be a path or a binary file, not {type(file).__name__}")
        underlying = cast("IO[bytes]", file)
        filename = _underlying.name_of(file) if path is None else path
        format = format_for_name(filename) if format is None else format
        settings = Settings(format, checksum, bits, threads)

        # The first bytes of the file that this stream is appended to, or None if they are unknown.
        head: Optional[bytes] = b""
        if mode[0] == "a":
            head = _underlying.head_of_path(path) if path else _underlying.head_of_file(underlying)
            _check_append(format.lower(), head, filename)
        elif not is_reading and path is None and _underlying.is_in_append_mode(file):
            head = _underlying.head_of_file(underlying)
            # With mode "w" the caller may be embedding a stream in a container of their own.
            if head and detect_format(head):
                _check_append(format.lower(), head, filename)
        self._is_appending = bool(head)
        # Saves seek() from asking the underlying file every time.
        self._is_known_seekable = False

        if path is not None:
            underlying, self._owns_file = io.FileIO(path, mode[0]), True
        self._file = underlying
        self._name = getattr(underlying, "name", None)
        try:
            if is_reading:
                self._reader = Reader(underlying, filename, max_size, settings)
            else:
                self._writer = Writer(underlying, isinstance(underlying, io.RawIOBase), settings)
        except BaseException:
            self.close()
            raise

    @property
    def name(self) -> str:
        """The name of the underlying file. Raises AttributeError if that file has no name."""
        if self._name is None:
            raise AttributeError("the underlying file has no name")
        return cast("str", self._name)

    @property
    def mode(self) -> str:
        """Either "rb" or "wb"."""
        return "rb" if self._is_reading else "wb"

    def fileno(self) -> int:
        """Return the descriptor of the underlying file.

        I/O on the descriptor bypasses the codec. For example, numpy.fromfile() would return the
        compressed bytes. Use numpy.frombuffer(file.read()) instead.
        """
        return self._get_file().fileno()

    def readable(self) -> bool:
        """Return whether the file was opened for reading."""
        self._get_file()
        return self._is_reading

    def writable(self) -> bool:
        """Return whether the file was opened for writing."""
        return not self.readable()

    def seekable(self) -> bool:
        """Return whether the file was opened for reading and the underlying file is seekable."""
        return self.readable() and _underlying.is_seekable(self._get_file())

    def read(self, size: Optional[int] = -1) -> bytes:
        """Read `size` bytes, or fewer at the end. By default, read everything that is left."""
        return (self._reader or self._get_reader()).read(size)

    def read1(self, size: Optional[int] = -1) -> bytes:
        """Read up to `size` bytes, and decode no more than is needed to return at least one."""
        return (self._reader or self._get_reader()).read1(size)

    def readinto(self, buffer: Buffer) -> int:
        """Fill `buffer`, or part of it at the end, and return the number of bytes read."""
        reader = self._reader or self._get_reader()
        if type(buffer) is bytearray:
            return reader.read_into(buffer)
        view = memoryview(buffer)
        try:
            if view.readonly:
                raise TypeError(f"readinto() needs a writable buffer, not {type(buffer).__name__}")
            # cast() rejects a view that has a zero in its shape.
            return reader.read_into(view.cast("B")) if view.nbytes else 0
        finally:
            view.release()  # A traceback would otherwise keep `buffer` locked against resizing.

    def readline(self, size: Optional[int] = -1) -> bytes:
        """Read one line including its newline, but at most `size` bytes."""
        return (self._reader or self._get_reader()).read_line(size)

    def readlines(self, hint: Optional[int] = -1) -> list[bytes]:
        """Read all remaining lines. With `hint`, stop once their total size exceeds it."""
        reader = self._get_reader()
        data = reader.read(-1) if hint is None or hint <= 0 else reader.read_lines(hint)
        return io.BytesIO(data).readlines()

    def peek(self, size: int = 0) -> bytes:
        """Return some of the next bytes without consuming them: at least one, except at the end."""
        return self._get_reader().peek()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move within the decompressed data as io.BytesIO does, and return the new position.

        The reader remembers places that it has passed, so a backward seek does not decode from
        the start again. If the underlying file is not seekable, only skipping ahead is possible.
        """
        reader = self._reader or self._get_reader()
        self._is_known_seekable = self._is_known_seekable or self.seekable()
        return reader.seek(offset, whence, self._is_known_seekable)

    def tell(self) -> int:
        """Return the position in the decompressed data."""
        return (self._reader or self._get_writer()).tell()

    def write(self, data: Buffer) -> int:
        """Compress all of `data`, and return its size in bytes."""
        return (self._writer or self._get_writer()).write(data)

    def flush(self) -> None:
        """Write out the compressed bytes that are ready. Only close() completes the file."""
        file = self._get_file()
        if writer := self._writer:
            writer.flush()
            _flush_if_possible(file)

    def close(self) -> None:
        """Complete the file. The underlying file is closed only if it was opened from a path."""
        with self._close_lock:
            file, writer = self._file, self._writer or self._closing_writer
            self._reader = self._writer = self._closing_writer = None
            try:
                if file is not None:
                    super().close()
                    with file if self._owns_file else nullcontext():
                        if writer:
                            writer.finish()
                            _flush_if_possible(file)
            except RETRYABLE_ERRORS:
                if not self._owns_file:
                    self._closing_writer = writer
                raise
            finally:
                # Some callers rely on this reference being the last one to the underlying file.
                if not self._closing_writer:
                    self._file = None

    def _get_file(self) -> IO[bytes]:
        file = self._file
        if file is None or self._closing_writer:
            raise ValueError("I/O operation on closed file")
        return file

    def _get_reader(self) -> Reader:
        if reader := self._reader:
            return reader
        if self._is_reading or self.closed:
            raise ValueError("I/O operation on closed file")
        raise io.UnsupportedOperation("the file is not open for reading")

    def _get_writer(self) -> Writer:
        if writer := self._writer:
            return writer
        if not self._is_reading or self.closed:
            raise ValueError("I/O operation on closed file")
        raise io.UnsupportedOperation("the file is not open for writing")


def _check_append(format: FormatName, head: Optional[bytes], name: Optional[FileName]) -> None:
    """Raise ValueError if the new stream or the existing file is .Z.

    `head` holds the first bytes of the existing file. If it is None, the file's name decides.
    """
    existing_format = format_for_name(name) if head is None else detect_format(head)
    if "z" in (format, existing_format):
        suffix = f": {name!r}" if name else ""
        raise ValueError(f"cannot append, as .Z streams cannot be joined{suffix}")


def _flush_if_possible(file: IO[bytes]) -> None:
    if hasattr(file, "flush"):
        file.flush()
