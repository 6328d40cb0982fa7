"""Which format goes with which name of a file."""

from __future__ import annotations

from ._native import suffixes

FormatName = str
LowerCaseSuffix = str

SUFFIXES: dict[FormatName, LowerCaseSuffix] = {name: suffix.lower() for name, suffix in suffixes()}
DEFAULT: FormatName = next(iter(SUFFIXES))


def format_of(path: str) -> FormatName:
    """Return the first format whose suffix `path` has, or else the default."""
    path = path.lower()
    return next((name for name, suffix in SUFFIXES.items() if path.endswith(suffix)), DEFAULT)
