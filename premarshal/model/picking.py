"""Pick bays by name: for reading, and for each crane."""

import re
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase

from premarshal.model.errors import OptionError
from premarshal.model.instance import natural_key
from premarshal.values.words import some


def is_picked(name: str, patterns: Sequence[str]) -> bool:
    """Whether a name fits one of the patterns, such as A-* or B-0[1-5], or there are none.

    Letter case plays no part. A-7 also picks A-07, and the lengths in it, such as A-07-40ft.
    """
    if not patterns:
        return True
    names = {name.casefold(), re.sub(r"-\d+ft$", "", name.casefold())}
    return any(
        fnmatchcase(own, pattern.casefold()) or natural_key(own) == natural_key(pattern)
        for pattern in (str(pattern).strip() for pattern in patterns)
        for own in names
    )


def is_wanted(name: str, bays: Sequence[str], skip_bays: Sequence[str]) -> bool:
    return is_picked(name, bays) and not (skip_bays and is_picked(name, skip_bays))


def require_each_picks(patterns: Sequence[str], names: Collection[str], option: str) -> None:
    """A mistyped pattern must not leave a block out, or in, in silence."""
    for pattern in patterns:
        if not any(is_picked(name, [pattern]) for name in names):
            known = some(sorted(names, key=natural_key))
            raise OptionError(f"{option}: no bay is named like {pattern!r}, only {known}")
