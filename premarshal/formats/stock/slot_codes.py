"""A place written as one code, such as A-7-10-2, C70412 or Y-ABC-C70412."""

import re
from itertools import accumulate
from typing import NamedTuple

from premarshal.model.errors import DataError, OptionError
from premarshal.options.reading import use

SEPARATORS = re.compile(r"[-./ _:]+")
PARTS = ("zone", "block", "bay", "row", "tier")
EXAMPLE = use("slot_code", "block,bay,row,tier") + ", or with lengths block=2,bay=2,row=1,tier=1"

_YARD = re.compile(r"(?i)y(?:ard)?[-: ](?:([^-]+)-)?(?=.)")  # and the name of the terminal


def literal(text: str) -> str:
    """A text as part of a format."""
    return text.replace("{", "{{").replace("}", "}}")


class SlotCode(NamedTuple):
    """The parts of a code in order, and where each ends if their lengths are stated."""

    parts: tuple[str, ...]
    ends: tuple[int, ...]
    prefixed: bool = False  # whether a code in the yard begins with Y-, and others with T- or V-

    @classmethod
    def of(cls, option: str) -> "SlotCode":
        lengths: dict[str, int] = {}
        for part in option.lower().replace("stack", "row").split(","):
            match = re.fullmatch(r"\s*([a-z]+)\s*(?:[=:]\s*([1-9]\d?)\s*)?", part)
            if not match or match[1] not in PARTS or match[1] in lengths:
                raise OptionError(f"cannot use {part!r} in a slot code; write it like {EXAMPLE}")
            lengths[match[1]] = int(match[2] or 0)
        if any(lengths.values()) and not all(lengths.values()):
            raise OptionError(f"give every length of a slot code or none, as in {EXAMPLE}")
        return cls(tuple(lengths), tuple(accumulate(filter(None, lengths.values()))))

    def __str__(self) -> str:
        lengths = [f"={end - start}" for start, end in zip((0, *self.ends), self.ends)]
        return ",".join(map("".join, zip(self.parts, lengths)) if lengths else self.parts)

    def fits(self, code: str) -> bool:
        try:
            return bool(self.split(code))
        except DataError:
            return False

    def split(self, code: str) -> dict[str, str]:
        """The value of each part. The terminal that a prefix names counts as the zone."""
        if not self.prefixed:
            return dict(zip(self.parts, self._pieces(code)))
        if not (prefix := _YARD.match(code)):
            raise DataError(f"the slot code {code!r:.40} does not begin with Y-, as others do")
        if self._replace(prefixed=False).fits(rest := code[prefix.start(1) :]) and prefix[1]:
            return dict(zip(self.parts, self._pieces(rest)))
        return {"zone": prefix[1] or ""} | dict(zip(self.parts, self._pieces(code[prefix.end() :])))

    def spelling(self, code: str) -> str:
        """A format for the codes of the same bay as this one, with the fields `row` and `tier`."""
        pieces, spelling = self.split(code), "" if "tier" in self.parts else "-{tier}"
        for part in reversed(self.parts):
            code, found, after = code.rpartition(piece := pieces[part])
            after *= bool(found)  # else a spreadsheet has dropped the piece's leading zeros
            padding = f":0>{len(piece)}" if self.ends or piece.startswith("0") else ""
            own = f"{{{part}{padding}}}" if part in ("row", "tier") else literal(piece)
            spelling = own + literal(after) + spelling
        return literal(code) + spelling

    def _pieces(self, code: str) -> list[str]:
        pieces = [piece for piece in SEPARATORS.split(code) if piece]
        if not self.ends:
            if len(pieces) != len(self.parts):
                raise DataError(
                    f"the slot code {code!r:.40} has {len(pieces)} part(s) between separators, "
                    f"but {use('slot_code')} names {len(self.parts)}; other codes need lengths, "
                    "like row=2"
                )
            return pieces
        bare, length = "".join(pieces), self.ends[-1]
        dropped = max(0, length - len(bare)) * bare.isdigit()  # by a spreadsheet: leading zeros
        if len(bare) + dropped != length:
            found = f"the slot code {code!r:.40} has {len(bare)} characters, but "
            raise DataError(f"{found}{use('slot_code')} describes {length}")
        if any(end + dropped not in self.ends for end in accumulate(map(len, pieces))):
            raise DataError(
                f"the separators in {code!r:.40} contradict the stated lengths; leave those out "
                f"to split at the separators: {use('slot_code', ','.join(self.parts))}"
            )
        bare = bare.zfill(length)
        return [bare[start:end] for start, end in zip((0, *self.ends), self.ends)]
