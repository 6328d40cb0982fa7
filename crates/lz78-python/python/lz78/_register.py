"""register(), which plugs the formats into tarfile, shutil, fsspec and smart_open.

Those modules are imported inside the functions, to keep `import lz78` fast.
"""

import io
from functools import partial
from importlib.util import find_spec
from typing import IO, TYPE_CHECKING, Any, Literal, Optional, cast

from . import _underlying
from ._errors import Error
from ._file import LZ78File
from ._formats import HEAD_SIZE, SHORT_TAR_SUFFIXES, SUFFIXES, FormatName, format_for_name
from ._native import detect_format
from ._text import BomAwareFile
from ._types import Buffer, PathOrFile

if TYPE_CHECKING:
    from tarfile import TarFile


def register() -> None:
    """Make other libraries in this process understand .Z, .lz78 and .huff files.

    tarfile.open() then reads these formats, and writes them with a mode such as "w:Z" or "w:lz78".
    shutil.unpack_archive() accepts .tar.Z, .taz, .tZ, .tar.lz78 and .tar.huff.

    fsspec and smart_open, if they are installed, choose the format by suffix. fsspec also accepts
    a format's name as `compression`. Other programs use a lower-case .z too, so a .z file in an
    unknown format is read as it is.

    It is safe to call this more than once.
    """
    _register_with_tarfile()
    _register_with_shutil()
    if find_spec("fsspec"):
        _register_with_fsspec()
    if find_spec("smart_open"):
        _register_with_smart_open()


def _register_with_tarfile() -> None:
    from tarfile import TarFile

    # OPEN_METH maps the part of a mode after ":" to the name of a class method.
    open_methods = cast("dict[str, str]", TarFile.OPEN_METH)
    for mode_suffix in *SUFFIXES, "Z":
        format = mode_suffix.lower()
        open_methods[mode_suffix] = method_name = f"_lz78_open_{format}"
        setattr(TarFile, method_name, classmethod(partial(_open_tar, format)))


def _open_tar(
    format: FormatName,
    tar_class: "type[TarFile]",
    name: Any,
    mode: Literal["r", "w", "x"] = "r",
    fileobj: Optional[PathOrFile] = None,
    **options: Any,
) -> "TarFile":
    """Open a compressed tar file, following the protocol of TarFile.gzopen()."""
    from tarfile import ReadError

    if mode not in ("r", "w", "x"):
        raise ValueError("mode must be 'r', 'w' or 'x'")
    file = LZ78File(name if fileobj is None else fileobj, mode, format=format)
    try:
        archive = tar_class.taropen(name, mode, file, **options)
    except BaseException as error:
        file.close()
        if isinstance(error, Error):
            # ReadError tells tarfile.open() to try the next format.
            raise ReadError(str(error)) from error
        raise
    # Makes archive.close() close our file too.
    archive._extfileobj = False  # type: ignore[attr-defined]
    return archive


def _register_with_shutil() -> None:
    import shutil

    wanted = {f".tar{suffix}" for suffix in SUFFIXES.values()} | set(SHORT_TAR_SUFFIXES)
    # shutil compares suffixes case-sensitively, and refuses one that is already registered.
    wanted |= {suffix.lower() for suffix in wanted}
    taken = {suffix for _, suffixes, _ in shutil.get_unpack_formats() for suffix in suffixes}
    if suffixes := sorted(wanted - taken):
        # The "tar" unpacker calls tarfile.open(), which now detects our formats.
        unpack = partial(shutil.unpack_archive, format="tar")
        description = "tar file compressed as .Z, LZ78, Huffman or HC"
        shutil.register_unpack_format("lz78tar", suffixes, unpack, description=description)


def _register_with_fsspec() -> None:
    from fsspec.compression import register_compression

    for format, suffix in SUFFIXES.items():
        # HC shares its suffix with Huffman. fsspec looks suffixes up in lower case.
        suffixes = [suffix.lower().lstrip(".")] if format_for_name(suffix) == format else []
        register_compression(format, partial(_wrap, _FsspecFile, format), suffixes, force=True)


def _register_with_smart_open() -> None:
    from smart_open import register_compressor

    for suffix in {suffix.lower() for suffix in SUFFIXES.values()}:
        register_compressor(suffix, partial(_wrap, BomAwareFile, format_for_name(suffix)))


class _FsspecFile(BomAwareFile):
    """An LZ78File that closes its underlying file, because fsspec's fs.open() never does."""

    def close(self) -> None:
        self._owns_file = True
        super().close()


def _wrap(
    file_class: type[LZ78File],
    default_format: FormatName,
    file: IO[bytes],
    mode: str = "rb",
    **options: Any,
) -> IO[bytes]:
    """Wrap a file that fsspec or smart_open has opened."""
    name = _underlying.name_of(file)
    if "r" in mode and isinstance(name, str) and name.endswith(".z"):
        head, file = _read_head(file)
        if not detect_format(head):
            return file
    return cast("IO[bytes]", file_class(file, mode, **{"format": default_format, **options}))


def _read_head(file: IO[bytes]) -> tuple[bytes, IO[bytes]]:
    """Return the first bytes of `file`, and a file that still starts with those bytes."""
    head = b""
    while len(head) < HEAD_SIZE and (chunk := file.read(HEAD_SIZE - len(head))):
        head += chunk
    if _underlying.is_seekable(file):
        file.seek(file.tell() - len(head))
        return head, file
    return head, io.BufferedReader(_PrefixedStream(head, file))


class _PrefixedStream(io.RawIOBase):
    """Reads `prefix`, and then the rest of a file that cannot seek."""

    def __init__(self, prefix: bytes, file: IO[bytes]) -> None:
        self._prefix = io.BytesIO(prefix)
        self._file = file

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Buffer, /) -> int:
        with memoryview(buffer) as view:
            data = self._prefix.read(len(view)) or self._file.read(len(view))
            view[: len(data)] = data
        return len(data)

    def close(self) -> None:
        super().close()
        self._file.close()
