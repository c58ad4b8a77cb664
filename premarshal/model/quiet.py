"""Quiet the process for a while: one library's warnings, or the garbage collector."""

import gc
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any


@contextmanager
def ignoring_warnings(message: str = "", module: str = "") -> Iterator[None]:
    """Add one filter, and take just that one out again.

    `warnings.catch_warnings` restores the whole list instead. Two threads that do so by turns leave
    each other's filters in place for good.
    """
    filters: Any = warnings.filters
    filters.insert(0, own := ("ignore", re.compile(message), Warning, re.compile(module), 0))
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(own)


@contextmanager
def without_collection() -> Iterator[None]:
    """For work that makes millions of objects and no cycles: looking for those doubles its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
