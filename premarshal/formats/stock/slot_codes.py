"""A place written as one code, such as A-7-10-2 or C70412."""

import re
from itertools import accumulate
from typing import NamedTuple

from premarshal.model.errors import InputError

SEPARATORS = re.compile(r"[-./ _:]+")

_PARTS = ("zone", "block", "bay", "row", "tier")
_EXAMPLE = "--slot-code block,bay,row,tier, or with lengths block=2,bay=2,row=1,tier=1"


class SlotCode(NamedTuple):
    """The parts of a code in order, and where each ends if their lengths are stated."""

    parts: tuple[str, ...]
    ends: tuple[int, ...]

    @classmethod
    def of(cls, option: str | None) -> "SlotCode":
        if option is None:
            raise InputError(
                f"the places are slot codes; name their parts, as in {_EXAMPLE}. "
                "If they are not, name the columns with --column row=NAME --column tier=NAME"
            )
        lengths: dict[str, int] = {}
        for part in option.lower().replace("stack", "row").split(","):
            match = re.fullmatch(r"\s*([a-z]+)\s*(?:[=:]\s*([1-9]\d?)\s*)?", part)
            if not match or match[1] not in _PARTS or match[1] in lengths:
                raise InputError(f"--slot-code: cannot use {part!r}; write it like {_EXAMPLE}")
            lengths[match[1]] = int(match[2] or 0)
        if any(lengths.values()) and not all(lengths.values()):
            raise InputError(f"--slot-code: give every length or none, as in {_EXAMPLE}")
        return cls(tuple(lengths), tuple(accumulate(filter(None, lengths.values()))))

    def split(self, code: str) -> list[str]:
        """The value of each part."""
        pieces = [piece for piece in SEPARATORS.split(code) if piece]
        if not self.ends:
            if len(pieces) != len(self.parts):
                raise InputError(
                    f"the slot code {code!r:.40} has {len(pieces)} part(s) between separators, but "
                    f"--slot-code names {len(self.parts)}; other codes need lengths, like row=2"
                )
            return pieces
        bare, length = "".join(pieces), self.ends[-1]
        dropped = max(0, length - len(bare)) * bare.isdigit()  # by a spreadsheet: leading zeros
        if len(bare) + dropped != length:
            raise InputError(
                f"the slot code {code!r:.40} has {len(bare)} characters, "
                f"but --slot-code describes {length}"
            )
        if any(end + dropped not in self.ends for end in accumulate(map(len, pieces))):
            raise InputError(
                f"the separators in {code!r:.40} contradict the lengths in --slot-code; leave "
                f"the lengths out to split at the separators: --slot-code {','.join(self.parts)}"
            )
        bare = bare.zfill(length)
        return [bare[start:end] for start, end in zip((0, *self.ends), self.ends)]
