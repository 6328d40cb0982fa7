"""Chooses a format from a file's name."""

from typing import Optional

from ._native import suffixes
from ._types import FileName

FormatName = str
Suffix = str

SUFFIXES: dict[FormatName, Suffix] = dict(suffixes())
DEFAULT_FORMAT: FormatName = next(iter(SUFFIXES))
# The traditional abbreviations of ".tar.Z".
SHORT_TAR_SUFFIXES: tuple[Suffix, ...] = (".taz", ".tZ")
# Enough bytes from the start of a file to detect its format.
HEAD_SIZE = 64


def format_for_name(name: Optional[FileName]) -> FormatName:
    """Return the format that the suffix of `name` implies, in any letter case, or the default."""
    if not name:
        return DEFAULT_FORMAT
    # The suffixes are ASCII. On Windows, os.fsdecode() would refuse bytes that are not UTF-8.
    lower_name = (name.decode("latin-1") if isinstance(name, bytes) else name).lower()
    candidates = [*SUFFIXES.items(), *(("z", suffix) for suffix in SHORT_TAR_SUFFIXES)]
    for format, suffix in candidates:
        if lower_name.endswith(suffix.lower()):
            return format
    return DEFAULT_FORMAT
