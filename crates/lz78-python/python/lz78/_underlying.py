"""Inspects the underlying file, which is the file that holds the compressed data.

It can be any object with a read() or write() method, so every other attribute is optional.
"""

import io
import os
import stat
from contextlib import suppress
from typing import IO, Optional, cast

from ._formats import HEAD_SIZE
from ._types import FileName

# What file objects raise for an operation that they do not support.
_UNSUPPORTED = (AttributeError, NotImplementedError, OSError, ValueError)


def name_of(file: object) -> Optional[FileName]:
    """Return the file's name, or None if it has none or its name is a descriptor."""
    for attribute in "name", "path":  # The files of fsspec have only a path.
        name = getattr(file, attribute, None)
        if name is not None and isinstance(name, (str, bytes, os.PathLike)):
            return cast("FileName", os.fspath(name))
    return None


def is_in_append_mode(file: object) -> bool:
    mode = getattr(file, "mode", None)
    return isinstance(mode, str) and "a" in mode


def is_local(file: object) -> bool:
    """Return whether the file is known to be on disk or in memory, where calls do not block."""
    if type(file) in (io.BufferedReader, io.BufferedWriter, io.BufferedRandom):
        file = cast("io.BufferedReader", file).raw
    # A subclass could do anything, and a FileIO that cannot seek could be a non-blocking pipe.
    return type(file) in (io.BytesIO, io.FileIO) and is_seekable(cast("IO[bytes]", file))


def is_seekable(file: IO[bytes]) -> bool:
    if not hasattr(file, "seekable"):
        return hasattr(file, "seek") and hasattr(file, "tell")
    try:
        return bool(file.seekable()) and not _is_pipe(file)
    except AttributeError:  # A member of a streamed tar file raises this from inside seekable().
        return False


def _is_pipe(file: object) -> bool:
    """On Windows a pipe claims to be seekable, and a seek on it succeeds without moving."""
    raw = getattr(file, "raw", file)
    # Other objects can do work in fileno(). A SpooledTemporaryFile moves its data to disk.
    return isinstance(raw, io.FileIO) and stat.S_ISFIFO(os.fstat(raw.fileno()).st_mode)


def head_of_path(path: FileName) -> Optional[bytes]:
    """Return the first bytes of a regular file, or None if it cannot be read."""
    # Reading from a FIFO would block, or take data that was meant for someone else.
    if not _is_windows_pipe_path(path) and os.path.isfile(path):
        with suppress(OSError), io.FileIO(path) as file:
            return file.read(HEAD_SIZE)
    return None


def _is_windows_pipe_path(path: FileName) -> bool:
    """Even os.path.isfile() connects to a named pipe, which may accept only one client."""
    drive, _ = os.path.splitdrive(os.fsdecode(path))
    return os.path.normcase(drive).endswith("\\pipe")


def head_of_file(file: IO[bytes]) -> Optional[bytes]:
    """Return the first bytes of a file that is open for writing, or None if it cannot be read.

    The file's position does not change.
    """
    with suppress(*_UNSUPPORTED):
        if file.readable() and is_seekable(file):
            position = file.tell()
            try:
                file.seek(0)
                return file.read(HEAD_SIZE)
            finally:
                file.seek(position)

    # The object is write-only, so open the same file a second time.
    with suppress(*_UNSUPPORTED):
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            file.flush()
            # /dev/fd finds a file that was renamed or opened by descriptor. Windows lacks it.
            for path in name_of(file), f"/dev/fd/{file.fileno()}":
                if path and os.path.exists(path) and os.path.samestat(os.stat(path), status):
                    return head_of_path(path)
    return None
