"""Read and write Unix .Z, LZ78 and Huffman files, in the manner of gzip and lzma.

open() and LZ78File give file objects that seek. compress() and decompress() work in one
call, and Compressor and Decompressor on data that comes in parts. Reading recognises the
format.
"""

from ._file import LZ78File
from ._native import Compressor, Decompressor, Error, compress, decompress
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
