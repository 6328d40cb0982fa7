"""Read and write Unix .Z, LZ78, Huffman and HC files, with the interface of gzip and lzma.

open() and LZ78File return seekable file objects. compress() and decompress() process a whole
buffer in one call. Compressor and Decompressor process data incrementally. When reading, the
format is detected automatically.

The GIL is released while a codec runs, and Ctrl-C interrupts a long call. Threads can share an
object: their calls run one at a time.
"""

from ._errors import Error
from ._file import LZ78File
from ._native import Compressor, Decompressor, compress, decompress
from ._native import __version__ as __version__
from ._open import open
from ._register import register

__all__ = [
    "Compressor",
    "Decompressor",
    "Error",
    "LZ78File",
    "compress",
    "decompress",
    "open",
    "register",
]
