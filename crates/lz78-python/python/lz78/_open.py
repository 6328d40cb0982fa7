"""open(), which returns a binary or a text file object depending on the mode."""

import io
import sys
from typing import Literal, Optional, Union, overload

from . import _underlying
from ._file import LZ78File
from ._text import TextIOWrapper, TextReadBuffer, TextReader, TextWriteBuffer, TextWriter
from ._types import PathOrFile


@overload
def open(
    file: PathOrFile,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    *,
    format: Optional[str] = None,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    max_size: Optional[int] = None,
    checksum: bool = False,
    bits: int = 16,
    threads: int = 1,
) -> LZ78File: ...
@overload
def open(
    file: PathOrFile,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    format: Optional[str] = None,
    encoding: Optional[str] = None,
    errors: Optional[str] = None,
    newline: Optional[str] = None,
    max_size: Optional[int] = None,
    checksum: bool = False,
    bits: int = 16,
    threads: int = 1,
) -> TextIOWrapper: ...
@overload
def open(
    file: PathOrFile,
    mode: str,
    *,
    format: Optional[str] = None,
    encoding: Optional[str] = None,
    errors: Optional[str] = None,
    newline: Optional[str] = None,
    max_size: Optional[int] = None,
    checksum: bool = False,
    bits: int = 16,
    threads: int = 1,
) -> Union[LZ78File, TextIOWrapper]: ...
def open(
    file: PathOrFile,
    mode: str = "rb",
    *,
    format: Optional[str] = None,
    encoding: Optional[str] = None,
    errors: Optional[str] = None,
    newline: Optional[str] = None,
    max_size: Optional[int] = None,
    checksum: bool = False,
    bits: int = 16,
    threads: int = 1,
) -> Union[LZ78File, TextIOWrapper]:
    """Open a compressed file in binary or text mode.

    `mode` is "r", "w", "x" or "a". Alone or with "b", the result is an LZ78File; see that class
    for the other arguments. With "t", the result is an io.TextIOWrapper, which takes `encoding`,
    `errors` and `newline`.

    In text mode, readline(), iteration, read() without a size, flush() and close() can be
    repeated after a timeout. Where a repeated call would lose or duplicate text, it raises
    RuntimeError instead.
    """
    is_text = mode in ("rt", "wt", "xt", "at")
    file_class = LZ78File
    if is_text:
        if sys.version_info >= (3, 10):
            encoding = io.text_encoding(encoding)
        # Check these arguments now, because opening a path for writing truncates the file.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
        mode = mode[0]
        file_class = TextReadBuffer if mode == "r" else TextWriteBuffer
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are only for text mode")

    binary = file_class(
        file, mode, format=format, max_size=max_size, checksum=checksum, bits=bits, threads=threads
    )
    if not is_text:
        return binary
    # A local file cannot time out, so it needs none of the slower wrappers that allow a retry.
    if _underlying.is_local(binary._file):
        return TextIOWrapper(binary, encoding, errors, newline)
    if isinstance(binary, TextReadBuffer):
        return TextReader(binary, encoding, errors, newline)
    return TextWriter(binary, encoding, errors, newline)
