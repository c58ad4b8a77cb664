"""The one table of what a user can tell the readers.

Each entry of `ReadOptions` gives a keyword of `read` with its type, and the command's flag. The
flag without its dashes is the key in a settings file.
"""

import codecs
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args

from premarshal.model.bay import whole_number
from premarshal.model.errors import OptionError, mention
from premarshal.values.words import plain, whole

Format = Literal["json", "counted", "keyed", "grid", "pairs", "stock", "slots"]
DateOrder = Literal["dmy", "mdy", "ymd"]
DecimalMark = Literal[".", ","]
LongBays = Literal["between", "first", "last", "own"]
OrdinaryKind = Literal["hold", "reefer", "dangerous", "out-of-gauge", "departed", "marked"]
Words = str | Sequence[str]


class Option(NamedTuple):
    """How one option is typed and explained.

    Its `form` is "one" value or a "list" of them; or NAME=VALUE texts, which give a dict of "pairs"
    with one value for a name, or of "lists" with several. In the `metavar`, brackets mark a NAME or
    a VALUE that may be left out.
    """

    flag: str
    help: str
    metavar: str = ""
    form: Literal["one", "list", "pairs", "lists"] = "one"
    type: type = str
    choices: tuple[str, ...] = ()
    least: int | None = None
    default: Any = None
    # Whether it is one of many statements about columns. The command line then adds to a settings
    # file and does not replace it, the VALUE may be blank, and Python takes the texts as well.
    adds: bool = False

    def pair(self, text: str) -> tuple[str, Any]:
        """NAME=VALUE taken apart. A missing name is "", and a missing value True."""
        name, sign, value = (part.strip() for part in text.partition("="))
        if self.metavar.startswith("[") and (not sign or "," in name or "=" in value):
            return "", text
        if not (name and (value or self.adds) and (sign or self.metavar.endswith("]"))):
            raise OptionError(f"{self.flag} takes {self.metavar}, not {text!r}")
        return name, value if sign else True

    def gathered(self, pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
        """The keyword's dict."""
        found: dict[str, Any] = {}
        for name, value in pairs:
            if self.form == "lists":
                found.setdefault(name, []).append(value)
            else:
                found[name] = (
                    whole(value) if self.type is int and whole(value) is not None else value
                )
        return found


def _values(flag: str, text: str, adds: bool = False, metavar: str = "COLUMN=VALUE") -> Option:
    return Option(flag, text, metavar, "lists", adds=adds)


class ReadOptions(TypedDict, total=False):
    """The keywords of `read` and `read_all`. docs/formats.md explains each."""

    bays: Annotated[
        Words | None,
        Option("--bays", "Only the bays that are named like this, as in 'A-*'.", "PATTERN", "list"),
    ]
    skip_bays: Annotated[
        Words | None,
        Option("--skip-bays", "Leave out the bays named like this.", "PATTERN", "list"),
    ]
    height: Annotated[
        int | None,
        Option("--height", "The most containers that a stack may hold.", type=int, least=1),
    ]
    extra_tiers: Annotated[
        int | None,
        Option("--extra-tiers", "The height as tiers above the tallest stack.", type=int, least=0),
    ]
    rows: Annotated[
        int | Words | None, Option("--rows", "A stock list's rows, empty or not: 6, A-F or 1-9,A.")
    ]
    row_heights: Annotated[
        Mapping[Any, int] | None,
        Option("--row-height", "A row's own height.", "ROW=N", "pairs", int, least=0),
    ]
    buffers: Annotated[
        int | Sequence[int] | None,
        Option(
            "--buffer", "Add a buffer of N tiers after the last row.", "N", "list", int, least=1
        ),
    ]
    holds: Annotated[
        Mapping[str, Any] | None,
        _values("--hold", "These containers, and those beneath, stay put."),
    ]
    no_stack: Annotated[
        Mapping[str, Any] | None, _values("--no-stack", "These stay put, with nothing on top.")
    ]
    absent: Annotated[
        Words | Mapping[str, Any] | None, _values("--absent", "These are not there.", adds=True)
    ]
    information: Annotated[
        Words | Mapping[str, Any] | None,
        _values("--information", "This says nothing about moving.", True, "COLUMN[=VALUE]"),
    ]
    usual: Annotated[
        Words | Mapping[str, Any] | None,
        _values("--usual", "A column's usual value; any other is an exception.", adds=True),
    ]
    ordinary: Annotated[
        OrdinaryKind | Sequence[OrdinaryKind] | None,
        Option(
            "--ordinary", "Do not leave this kind alone.", "", "list", str, get_args(OrdinaryKind)
        ),
    ]
    strict: Annotated[
        bool | None,
        Option("--strict", "Refuse a column or an exception that no option states.", type=bool),
    ]
    long_bays: Annotated[
        LongBays | None,
        Option("--long-bays", "In which bay a 40 ft one is listed.", choices=get_args(LongBays)),
    ]
    size_codes: Annotated[
        Mapping[str, int] | None,
        Option("--size-code", "The length of a code.", "CODE=FEET", "pairs", int, least=1),
    ]
    format: Annotated[
        Format | None, Option("--format", "Else told by the content.", choices=get_args(Format))
    ]
    columns: Annotated[
        Mapping[str, Words] | None,
        Option("--column", "Name a column, as in priority=Cutoff.", "FIELD=NAME", "pairs"),
    ]
    ignore_columns: Annotated[
        Words | None, Option("--ignore-column", "Take no notice of a column.", "NAME", "list")
    ]
    slot_code: Annotated[
        str | None,
        Option("--slot-code", "A code's parts: block,bay,row,tier, or block=2,bay=2,row=1,tier=1."),
    ]
    date_order: Annotated[
        DateOrder | None,
        Option("--date-order", "For dates like 01/02/27.", choices=get_args(DateOrder)),
    ]
    date_format: Annotated[
        str | None, Option("--date-format", "strptime codes, as in '%H%M %d%m%y'.")
    ]
    order_by: Annotated[
        Words | None,
        Option("--order-by", "The next column to order by.", "COLUMN[:desc]", "list"),
    ]
    priority_order: Annotated[
        Words | Mapping[str, Words] | None,
        Option("--priority-order", "Rank words; * is all others.", "[COLUMN=]A,B,C", "pairs"),
    ]
    bands: Annotated[
        Mapping[str, Any] | None,
        Option("--bands", "The edges of classes, each in free order.", "COLUMN=X,Y", "pairs"),
    ]
    decimal_mark: Annotated[
        DecimalMark | None,
        Option("--decimal-mark", "For numbers like 1.234.", choices=get_args(DecimalMark)),
    ]
    encoding: Annotated[
        str | None, Option("--encoding", "The text's encoding, if it is not Unicode.")
    ]
    sheet: Annotated[str | None, Option("--sheet", "The workbook's sheet to read.")]


READING: dict[str, Option] = {k: get_args(t)[1] for k, t in ReadOptions.__annotations__.items()}
RIVALS = (("height", "extra_tiers"), ("date_order", "date_format"))  # only one of each may be given


def use(keyword: str, value: object = None) -> str:
    """One of these options, for a message."""
    return mention(keyword, value, READING[keyword].flag)


def require_valid(options: ReadOptions) -> None:
    """Refuse what makes no sense for any file."""
    for keyword in options.keys() - READING.keys():
        raise TypeError(f"there is no keyword {keyword!r} for reading")
    for keyword, value in options.items():
        require_fitting(keyword, READING[keyword], value)
    for one, other in RIVALS:
        if options.get(one) is not None and options.get(other) is not None:
            raise OptionError(f"give {use(one)} or {use(other)}, not both")
    names = [plain(name) for name, _ in order_columns(options)]
    if len(set(names)) < len(names):
        raise OptionError(f"{use('order_by')} names a column twice")
    for field, name in (options.get("columns") or {}).items() if names else ():
        if field.lower() == "priority" and plain(str(name)) != names[0]:
            raise OptionError(f"{use('order_by')} must begin with {name!r}, the priority's column")
    try:
        codecs.lookup(encoding := options.get("encoding") or "utf-8")
    except LookupError:
        raise OptionError(f"{use('encoding', encoding)}: there is no such encoding") from None


def require_fitting(keyword: str, option: Option, value: Any) -> None:
    named = mention(keyword, None, option.flag)
    has_text_form = option.adds or option.metavar.startswith("[")
    if option.form in ("pairs", "lists") and not (
        has_text_form or isinstance(value, Mapping | None)
    ):
        raise OptionError(f"{named} must be a dict, not {value!r:.40}")
    items = [*value.values()] if isinstance(value, Mapping) else listed(value)
    for item in [value] if option.form == "one" and value is not None else items:
        if option.choices and item not in option.choices:
            choices = " or ".join(map(repr, option.choices))
            raise OptionError(f"{named} must be {choices}, not {item!r:.40}")
        if option.least is not None and whole_number(item, keyword) < option.least:
            raise OptionError(f"{named} must be at least {option.least}, not {item}")


def listed(value: Any) -> list[Any]:
    """An option that can be repeated takes one value or several."""
    if value is None:
        return []
    return list(value) if hasattr(value, "__iter__") and not isinstance(value, str) else [value]


def pairs_of(options: Mapping[str, Any], keyword: str) -> list[tuple[str, Any]]:
    """Each (column, value) of an option such as `holds`, given as a dict or as COLUMN=VALUE."""
    if not isinstance(given := options.get(keyword), Mapping):
        return [READING[keyword].pair(str(text)) for text in listed(given)]
    return [(str(name), item) for name, items in given.items() for item in listed(items)]


def order_columns(options: ReadOptions) -> list[tuple[str, bool]]:
    """The names in `order_by`, each with whether greater values leave first."""
    names = map(str, listed(options.get("order_by")))
    found = (re.split(r"(?i)\s*:\s*(?=(?:a|de)sc\s*$)", name) for name in names)
    return [(name.strip(), "".join(rest).lower().startswith("d")) for name, *rest in found]


def by_column(value: Any) -> dict[str, list[Any]]:
    """The lists of `priority_order` or `bands`. One that names no column stands under ""."""
    lists = value if isinstance(value, Mapping) else {} if value is None else {"": value}
    return {
        str(name): items.split(",") if isinstance(items, str) else listed(items)
        for name, items in lists.items()
    }
