"""open, for bytes or text."""

from __future__ import annotations

import io
import sys
from typing import TYPE_CHECKING, Literal, overload

from ._file import LZ78File

if TYPE_CHECKING:
    from ._file import _File


@overload
def open(
    file: _File,
    mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
    *,
    format: str | None = None,
    encoding: None = None,
    errors: None = None,
    newline: None = None,
    max_size: int | None = None,
    checksum: bool = False,
    bits: int = 16,
) -> LZ78File: ...
@overload
def open(
    file: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    *,
    format: str | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    checksum: bool = False,
    bits: int = 16,
) -> io.TextIOWrapper[LZ78File]: ...
@overload
def open(
    file: _File,
    mode: str,
    *,
    format: str | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    checksum: bool = False,
    bits: int = 16,
) -> LZ78File | io.TextIOWrapper[LZ78File]: ...
def open(
    file: _File,
    mode: str = "rb",
    *,
    format: str | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    max_size: int | None = None,
    checksum: bool = False,
    bits: int = 16,
) -> LZ78File | io.TextIOWrapper[LZ78File]:
    """Open a compressed file, as bytes or as text.

    `mode` is "r", "w", "x" or "a". Alone or with "b" it gives an LZ78File, which describes
    the other arguments. With "t" it gives an io.TextIOWrapper around that, which takes
    `encoding`, `errors` and `newline`.
    """
    is_text = mode in ("rt", "wt", "xt", "at")
    if is_text:
        if sys.version_info >= (3, 10):
            encoding = io.text_encoding(encoding)
        # A wrong argument must show before the file is emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are only for text mode")

    mode = mode[0] if is_text else mode
    binary = LZ78File(file, mode, format=format, max_size=max_size, checksum=checksum, bits=bits)
    return io.TextIOWrapper(binary, encoding, errors, newline) if is_text else binary
