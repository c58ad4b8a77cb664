"""What a user can tell the readers."""

import codecs
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, get_args

from premarshal.formats.words import plain
from premarshal.model.bay import whole_number
from premarshal.model.errors import InputError

Format = Literal["json", "counted", "keyed", "grid", "stock", "slots"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
LongBays = Literal["between", "first", "last", "own"]
Special = Literal["hold", "reefer", "dangerous", "out-of-gauge", "departed", "marked"]
Words = str | Sequence[str]


class ReadOptions(TypedDict, total=False):
    """The keywords of `read` and `read_all`. docs/formats.md explains each."""

    height: int | None
    extra_tiers: int | None
    format: Format | None
    rows: int | str | Sequence[str] | None
    columns: Mapping[str, str] | None
    ignore_columns: Sequence[str] | None
    slot_code: str | None
    date_order: DateOrder | None
    date_format: str | None
    priority_order: Words | Mapping[str, Words] | None
    decimal_mark: DecimalMark | None
    encoding: str | None
    sheet: str | None
    row_heights: Mapping[Any, int] | None
    holds: Mapping[str, Any] | None
    buffers: int | Sequence[int] | None
    no_stack: Mapping[str, Any] | None
    ordinary: Special | Sequence[Special] | None
    long_bays: LongBays | None
    size_codes: Mapping[str, int] | None
    order_by: Words | None
    bands: Mapping[str, Any] | None
    bays: Words | None


@dataclass(frozen=True)
class Options:
    """`ReadOptions`, checked."""

    height: int | None = None
    extra_tiers: int | None = None
    format: Format | None = None
    rows: int | str | Sequence[str] | None = None
    columns: Mapping[str, str] | None = None
    ignore_columns: Sequence[str] | None = None
    slot_code: str | None = None
    date_order: DateOrder | None = None
    date_format: str | None = None
    priority_order: Words | Mapping[str, Words] | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None
    sheet: str | None = None
    row_heights: Mapping[Any, int] | None = None
    holds: Mapping[str, Any] | None = None
    buffers: int | Sequence[int] | None = None
    no_stack: Mapping[str, Any] | None = None
    ordinary: Special | Sequence[Special] | None = None
    long_bays: LongBays | None = None
    size_codes: Mapping[str, int] | None = None
    order_by: Words | None = None
    bands: Mapping[str, Any] | None = None
    bays: Words | None = None

    def __post_init__(self) -> None:
        for flag, one, other in (
            ("--height or --extra-tiers", self.height, self.extra_tiers),
            ("--date-order or --date-format", self.date_order, self.date_format),
        ):
            if one is not None and other is not None:
                raise InputError(f"give {flag}, not both")
        for name in ("columns", "row_heights", "holds", "no_stack", "size_codes", "bands"):
            if not isinstance(getattr(self, name), Mapping | None):
                raise InputError(f"{name} must be a dict, not {getattr(self, name)!r:.40}")
        for flag, number, least in (
            ("--height", self.height, 1),
            ("--extra-tiers", self.extra_tiers, 0),
            *(("--row-height", limit, 0) for limit in (self.row_heights or {}).values()),
            *(("--size-code", feet, 1) for feet in (self.size_codes or {}).values()),
            *(("--buffer", tiers, 1) for tiers in listed(self.buffers)),
        ):
            if number is not None and whole_number(number, flag) < least:
                raise InputError(f"{flag} must be at least {least}, not {number}")
        for flag, value, choices in (
            ("--format", self.format, get_args(Format)),
            ("--date-order", self.date_order, get_args(DateOrder)),
            ("--decimal-mark", self.decimal_mark, get_args(DecimalMark)),
            ("--long-bays", self.long_bays, get_args(LongBays)),
            *(("--ordinary", kind, get_args(Special)) for kind in listed(self.ordinary)),
        ):
            if value is not None and value not in choices:
                raise InputError(f"{flag} must be {' or '.join(map(repr, choices))}, not {value!r}")
        names = [plain(name) for name, _ in order_columns(self)]
        if len(set(names)) < len(names):
            raise InputError("--order-by names a column twice")
        for field, name in (self.columns or {}).items() if names else ():
            if field.lower() == "priority" and plain(str(name)) != names[0]:
                raise InputError(f"--order-by must begin with {name!r}, the priority in --column")
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise InputError(f"--encoding: there is no encoding {self.encoding!r}") from None


def listed(value: Any) -> list[Any]:
    """An option that can be repeated takes one value or several."""
    if value is None:
        return []
    return list(value) if hasattr(value, "__iter__") and not isinstance(value, str) else [value]


def order_columns(options: Options) -> list[tuple[str, bool]]:
    """The names in `order_by`, each with whether greater values leave first."""
    found = (re.split(r"(?i)\s*:\s*(?=(?:a|de)sc\s*$)", str(n)) for n in listed(options.order_by))
    return [(name.strip(), "".join(rest).lower().startswith("d")) for name, *rest in found]


def by_column(value: Any) -> dict[str, list[Any]]:
    """The lists of `priority_order` or `bands`. One that names no column stands under ""."""
    lists = value if isinstance(value, Mapping) else {} if value is None else {"": value}
    return {
        str(name): items.split(",") if isinstance(items, str) else listed(items)
        for name, items in lists.items()
    }
