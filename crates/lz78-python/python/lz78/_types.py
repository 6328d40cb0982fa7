"""The types used in annotations.

They also exist at run time, so that typing.get_type_hints() works. For the same reason the package
writes Optional and Union: Python 3.9 cannot evaluate `str | None`.
"""

import os
from typing import TYPE_CHECKING, Protocol, Union

if TYPE_CHECKING:
    from typing_extensions import Buffer as Buffer
else:
    Buffer = Union[bytes, bytearray, memoryview]


class SupportsRead(Protocol):
    """A file object that is open for reading bytes."""

    def read(self, size: int, /) -> bytes: ...


class SupportsWrite(Protocol):
    """A file object that is open for writing bytes."""

    def write(self, data: bytes, /) -> object: ...


FileName = Union[str, bytes]
PathOrFile = Union[FileName, os.PathLike[str], os.PathLike[bytes], SupportsRead, SupportsWrite]
