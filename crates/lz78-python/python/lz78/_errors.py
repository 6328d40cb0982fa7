"""The exception that the package raises, and the exceptions that a caller can retry after."""

import sys
from typing import Optional, Union


class Error(OSError, ValueError):
    """The data is damaged, truncated, in an unknown format, or larger than `max_size`.

    `offset` is the position in the compressed input where the problem was found, or None.
    `filename` is the name of the file that was being read, or None.
    """

    __module__ = "lz78"

    offset: Optional[int] = None
    # This hides OSError.filename, which would make str() print "[Errno None] None" when set.
    filename: Union[str, bytes, None] = None


RETRYABLE_ERRORS: tuple[type[OSError], ...] = (BlockingIOError, InterruptedError, TimeoutError)
if sys.version_info < (3, 10):
    # Python 3.10 made this an alias of TimeoutError.
    import socket

    RETRYABLE_ERRORS += (socket.timeout,)
