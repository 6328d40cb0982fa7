"""Text mode, built on io.TextIOWrapper.

The classes here work around two properties of that wrapper:

- It writes the byte order mark of UTF-16 and UTF-32 only if the binary file is seekable.
- When the binary file raises, the wrapper drops the text that it had collected. Repeating the call
  after a timeout would then skip data. Where that cannot be prevented, the repeated call raises.

A subclass of io.TextIOWrapper is slower than the class itself, so TextReader and TextWriter are
used only for files that can time out. Other files get the same buffers under a plain wrapper.
"""

import io
from typing import TYPE_CHECKING, Optional

from ._errors import RETRYABLE_ERRORS, Error
from ._file import LZ78File
from ._types import Buffer

if TYPE_CHECKING:
    TextIOWrapper = io.TextIOWrapper[LZ78File]
else:
    TextIOWrapper = io.TextIOWrapper

# Calling this directly is faster than super().read(), which matters for read(1).
_wrapper_read = TextIOWrapper.read


class BomAwareFile(LZ78File):
    """An LZ78File on which io.TextIOWrapper writes a byte order mark, except when appending."""

    def seekable(self) -> bool:
        """Claim to be seekable at the start of a new file. seek() still refuses a writer."""
        if writer := self._writer:
            return not self._is_appending and writer.tell() == 0
        return super().seekable()


class TextWriteBuffer(BomAwareFile):
    """The binary file under a text writer."""

    _has_failed = False

    def write(self, data: Buffer) -> int:
        if self._has_failed:
            # A repeated write() would duplicate text, but we cannot tell it from a new one.
            raise RuntimeError("cannot write more text after a timeout; use binary mode to retry")
        try:
            return super().write(data)
        except RETRYABLE_ERRORS:
            # The wrapper has dropped `data`. Keep it, so that flush() and close() can be retried.
            self._has_failed = True
            self._get_writer().write_or_queue(data)
            raise


class TextWriter(TextIOWrapper):
    """A text writer whose close() can be repeated after a timeout."""

    def close(self) -> None:
        """Complete the file. After a timeout, call this again to write the rest."""
        if self.closed:
            self.buffer.close()
        else:
            super().close()


class TextReadBuffer(LZ78File):
    """The binary file under a text reader. It refuses to continue after the wrapper has lost text.

    For TextReader.readline() it returns whole lines only. So if it raises, the wrapper is not
    holding part of a line, and nothing is lost.
    """

    # Whether every b"\n" ends a line, given the wrapper's encoding and newline mode.
    can_split_lines = False
    # False during the wrapper's read() and readlines(), whose results span lines.
    is_reading_one_line = True
    # The last bytes that the wrapper received. Empty at the start and after a seek.
    _last_chunk = b""
    _has_lost_text = False

    def read1(self, size: Optional[int] = -1) -> bytes:
        self._check_no_text_lost()
        reader, by_line = self._get_reader(), self.can_split_lines and self.is_reading_one_line
        try:
            chunk = reader.read1_lines(size) if by_line else reader.read1(size)
        except Error:
            raise  # The next read raises the same Error, so it cannot skip anything.
        except BaseException:
            is_between_lines = by_line and self._last_chunk.endswith(b"\n")
            self._has_lost_text = bool(self._last_chunk) and not is_between_lines
            raise
        self._last_chunk = chunk
        return chunk

    def read(self, size: Optional[int] = -1) -> bytes:
        self._check_no_text_lost()
        data = self._get_reader().read(size)
        # The wrapper passes a size only in seek(), to decode the text around the new position.
        self._last_chunk = b"" if size is None or size < 0 else data
        return data

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = super().seek(offset, whence)
        self._last_chunk, self._has_lost_text = b"", False
        return position

    def _check_no_text_lost(self) -> None:
        if self._has_lost_text:
            raise RuntimeError(
                "a failed read dropped some text; seek() first, or use binary mode to retry"
            )


class TextReader(TextIOWrapper):
    """A text reader whose readline() can be repeated after a timeout."""

    def __init__(
        self,
        buffer: TextReadBuffer,
        encoding: Optional[str],
        errors: Optional[str],
        newline: Optional[str],
    ) -> None:
        super().__init__(buffer, encoding, errors, newline)
        self._read_buffer = buffer
        is_ascii_compatible = "a\n".encode(self.encoding).endswith(b"a\n")
        buffer.can_split_lines = is_ascii_compatible and newline in (None, "", "\n")

    def read(self, size: Optional[int] = -1, /) -> str:
        """Read `size` characters, or fewer at the end. By default, read everything that is left."""
        self._read_buffer.is_reading_one_line = False
        try:
            return _wrapper_read(self, size)
        finally:
            self._read_buffer.is_reading_one_line = True

    def readlines(self, hint: Optional[int] = -1, /) -> list[str]:  # type: ignore[override]
        """Read all remaining lines. With `hint`, stop once their total size exceeds it."""
        self._read_buffer.is_reading_one_line = False
        try:
            return super().readlines(hint or -1)
        finally:
            self._read_buffer.is_reading_one_line = True
