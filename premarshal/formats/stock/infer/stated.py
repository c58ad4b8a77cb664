"""What options such as --hold Customs=HOLD say about cells. They must never miss in silence."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from premarshal.formats.stock.header import no_such_column
from premarshal.formats.stock.infer.signs import is_read
from premarshal.formats.stock.infer.usual import value_key
from premarshal.formats.stock.schema import EFFECTS, Effect, Mark
from premarshal.formats.stock.table import Table
from premarshal.formats.stock.vocabulary import simplified
from premarshal.model.notes import Note
from premarshal.options.reading import READING, ReadOptions, pairs_of, use
from premarshal.values.typed import as_cell
from premarshal.values.words import answer, label_key, plain, some, spaced

_LIST = re.compile(r"[,;|/+&\n]")
_DENIAL = re.compile(r"\bno[nt]? \w+|\w+(?<!\bnot)(?<!\byet) (released|lifted|removed)\b")
_ALIKE = 0.75  # two letters swapped in a word of four


@dataclass
class Stated:
    """What the user says about one column. Ordinary values go by their `value_key`."""

    is_named: bool = False
    information: bool = False  # the whole column
    harmless: set[str] = field(default_factory=set)
    usual: set[str] = field(default_factory=set)
    signs: dict[str, set[str]] = field(default_factory=dict)  # by cell, also if only near a value
    effects: dict[str, Effect] = field(default_factory=dict)  # by cell, where all of it is meant

    def frees(self, cell: str) -> bool:
        """Whether the cell says nothing, whatever its words."""
        return bool(self.harmless) and value_key(cell) in self.harmless

    def is_ordinary(self, cell: str) -> bool:
        return (bool(self.usual) and value_key(cell) in self.usual) or self.frees(cell)

    def accounts_for(self, cell: str) -> bool:
        return cell in self.effects or self.is_ordinary(cell)


def stated_for(
    table: Table, options: ReadOptions
) -> tuple[list[Stated], dict[str, Mark], list[Note]]:
    """For each column what is stated; the marks of those statements; and notes on any that miss."""
    columns, marks, notes = [Stated() for _ in table.columns], {}, []
    for keyword in ("information", "usual", *EFFECTS):
        for name, given in pairs_of(options, keyword):
            if not (indices := table.named(name, spilt=keyword in EFFECTS)):
                if keyword in EFFECTS or options.get("strict"):
                    raise no_such_column(table.header, keyword, name)
                text = f" names the column {name!r}, which the list does not have"
                notes.append(Note(f"{use(keyword)}{text}", "unused option", "warning"))
            value = as_cell(given)
            sign, hits = f"{READING[keyword].flag} {name}={value}", set[str]()
            for own, index in ((columns[index], index) for index in indices):
                own.is_named = True
                if keyword == "information" and given is True:
                    own.information = True
                elif keyword not in EFFECTS:
                    (own.usual if keyword == "usual" else own.harmless).add(value_key(value))
                else:
                    hits |= _mark(own, table.derived(_distinct, index), keyword, value, sign)
            if keyword in EFFECTS:
                marks[sign] = Mark(f"named by {sign}", EFFECTS[keyword])
                notes += _doubts(table, keyword, name, value, columns[indices[0]], hits)
    return columns, marks, [*dict.fromkeys(notes)]


def _distinct(table: Table, column: int) -> dict[str, str]:
    """Each cell with its key."""
    return {cell: value_key(cell) for cell in set(table.cells(column))}


def _mark(stated: Stated, cells: dict[str, str], keyword: str, value: str, sign: str) -> set[str]:
    """Give a sign to the cells that an option names, and return those.

    Only the same value is absent. A hold also takes what is near it; but that does not account for
    a cell with other words in it, which may ask for more than a hold.
    """
    key = value_key(value)
    same = {cell for cell in cells if cells[cell] == key and (key or not value or cell == value)}
    near = set() if keyword == "absent" else matching(value, cells) - same
    near = {cell for cell in near if not stated.is_ordinary(cell)}
    for cell in same | near:
        stated.signs.setdefault(cell, set()).add(sign)
        if cell in same or _says_no_more(cell, value):
            stated.effects[cell] = EFFECTS[keyword]
    return same | near


def _says_no_more(cell: str, value: str) -> bool:
    rest = set(simplified(cell).split()).difference(simplified(value).split())
    return (answer(cell) is not None and answer(cell) is answer(value)) or is_read(" ".join(rest))


def _doubts(
    table: Table, keyword: str, name: str, value: str, stated: Stated, hits: set[str]
) -> Iterator[Note]:
    """A note if an option names no container, or one that another option calls ordinary."""
    option = use(keyword, {name: value})
    if hits and (
        stated.is_ordinary(value) or (stated.information and not is_read(simplified(value)))
    ):
        text = f"{option} counts, whatever {use('information')} or {use('usual')} say of it"
        yield Note(text, "unused option", "info", column=name)
    elif not hits:
        cells = set[str]().union(*(table.columns[column] for column in table.named(name)))
        others = sorted(cell for cell in cells if cell and not stated.accounts_for(cell))
        is_a_slip = others and not (stated.usual or stated.information)
        yield Note(
            f"{option} names no container; the column has {some(others) or 'no other values'}",
            "unused option",
            "warning" if is_a_slip else "info",
            column=name,
        )


def matching(wanted: str, cells: Collection[str]) -> set[str]:
    """The cells that mean `wanted`. Either may be a list, and any one item in common counts.

    Leaving a container alone is always safe, so a near miss counts as well.
    """
    found = {cell for cell in cells if label_key(cell) == label_key(wanted)}
    dated = re.search(r"\d/\d", wanted)
    for item in [wanted] if dated else filter(plain, map(str.strip, _LIST.split(wanted))):
        same = {cell for cell in cells if _has(cell, item)}
        found |= same | _near(item, [cell for cell in cells if cell not in same], bool(same))
    return found


def _has(cell: str, item: str) -> bool:
    """Yes is Y, and CUSTOMS HOLD has HOLD; but NO HOLD has not, and 5.1 has no 1."""
    for part in map(str.strip, [cell, *_LIST.split(cell)]):
        if plain(part) == plain(item) or label_key(part) == label_key(item):
            return True
        if answer(item) is not None and answer(part) is answer(item):
            return True
    words = re.escape(spaced(item))
    inside = re.search(rf"\b{words}\b", _DENIAL.sub("", spaced(cell)))
    return len(words) > 1 and words[0].isalpha() and bool(inside)


def _near(item: str, cells: list[str], found: bool) -> set[str]:
    """Misspelt words; and if nothing else was `found`, short forms and one mistyped number."""
    word, matcher = plain(item), SequenceMatcher(b=plain(item))

    def alike(other: str, least: float) -> bool:
        matcher.set_seq1(other)
        opposite = re.fullmatch(rf"(un|no[nt]?)({word}|{other})", max(word, other, key=len))
        return matcher.quick_ratio() >= least and matcher.ratio() >= least and not opposite

    if not word.isalpha():
        close = {cell for cell in cells if not found and len(word) > 7 and alike(plain(cell), 0.9)}
        return close if len(close) == 1 else set()
    return {
        cell
        for cell in cells
        for other in filter(str.isalpha, [plain(cell), *_DENIAL.sub("", spaced(cell)).split()[:20]])
        if (len(word) > 2 and other != word and alike(other, _ALIKE))
        or (
            not found
            and other == plain(cell)
            and answer(cell) is not False
            and (other.startswith(word) or word.startswith(other))
        )
    }
