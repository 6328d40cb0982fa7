"""Teaching other packages our suffixes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import IO, cast

from ._file import LZ78File
from ._formats import SUFFIXES, format_of


def register() -> None:
    """Teach fsspec and smart_open the suffixes .Z, .lz78 and .huff, where they are installed.

    fsspec also learns each format's name, for its `compression` argument.
    """
    if find_spec("fsspec"):
        from fsspec.compression import register_compression

        for format, suffix in SUFFIXES.items():
            extensions = [suffix.lstrip(".")] if format_of(suffix) == format else []
            register_compression(format, partial(LZ78File, format=format), extensions, force=True)

    if find_spec("smart_open"):
        from smart_open import register_compressor

        for suffix in set(SUFFIXES.values()):
            # It asks for a typing.IO, which no io.BufferedIOBase is.
            opener = cast("Callable[..., IO[bytes]]", partial(LZ78File, format=format_of(suffix)))
            register_compressor(suffix, opener)
