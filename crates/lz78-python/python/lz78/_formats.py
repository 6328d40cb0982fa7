"""Which format goes with which name of a file."""

from __future__ import annotations

from ._native import suffixes

SUFFIXES: dict[str, str] = {format: suffix.lower() for format, suffix in suffixes()}
"""The suffix of each format, in lower case."""

DEFAULT: str = next(iter(SUFFIXES))


def format_of(name: str) -> str:
    """Return the first format whose suffix `name` has, or else the default."""
    name = name.lower()
    return next((format for format, suffix in SUFFIXES.items() if name.endswith(suffix)), DEFAULT)
