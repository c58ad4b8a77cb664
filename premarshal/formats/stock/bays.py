"""The last step: from a table's records to bays."""

from collections import Counter
from typing import cast

from premarshal._errors import InputError
from premarshal.formats.draft import Draft, Reading
from premarshal.formats.options import Options, listed
from premarshal.formats.source import MAX_STACKS_IN_ALL, as_text
from premarshal.formats.stock import doubts
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header, column_named
from premarshal.formats.stock.lengths import read_lengths
from premarshal.formats.stock.places import Site, read_places
from premarshal.formats.stock.priorities import read_priorities
from premarshal.formats.stock.priority_column import priority_texts
from premarshal.formats.stock.rows import (
    block_rows,
    ground_tier,
    own_rows,
    require_one_bay,
    tier_number,
)
from premarshal.formats.stock.space import Pile, Section, share_out
from premarshal.formats.words import Priority, label, label_key, some


def read_stock(table: Table, header: Header, options: Options) -> Reading:
    """The bays in the order in which the file first names them."""
    stock = _Stock(table, header, options)
    drafts = stock.drafts()
    return Reading(drafts, table.account())


class _Stock:
    """A table's fields, each as a list by record."""

    def __init__(self, table: Table, header: Header, options: Options) -> None:
        self._table, self._options = table, options
        numbered = header.only("container")
        self._numbers = None if numbered is None else table.use("container", numbered)
        table.fields |= {f: c for f in ("block", "bay", "row", "tier") for c in header.best(f)[:1]}
        texts = priority_texts(table, header)
        if table.overlong and table.fields["priority"] == len(table.columns) - 1:
            raise InputError(
                f"{table.place(table.overlong[0])}: {len(table.columns) + 1} cells or more, but "
                f"the header has {len(table.columns)}; quote a value that holds the separator"
            )
        self._lengths, self._held = read_lengths(table, header), _held_records(table, options)
        self._places = read_places(table, header, options)
        self._vacant = self._vacant_records(texts)
        records = sorted(
            r for members in self._places.bays.values() for r in members if r not in self._vacant
        )
        self._priorities = read_priorities(table, texts, records, options)
        tiers = dict.fromkeys(self._places.tiers)
        self._ground = label(ground_tier(tiers))
        self._tiers = {text: tier_number(text) for text in tiers}

    def _vacant_records(self, texts: list[str]) -> set[int]:
        """Lines that name a place and no container: they show an empty stack or slot."""
        tiers, numbers = self._places.tiers, self._numbers if any(self._numbers or ()) else None
        blank = [r for r, text in enumerate(texts) if not text and not (numbers and numbers[r])]
        slots = [r for r in blank if tiers[r]]
        if numbers:
            self._table.skipped("empty slot(s)", [self._table.lines[r] for r in slots])
            return set(blank)
        counts = Counter(tiers)
        if len(slots) > 1 and len(counts) > 1 and len(set(counts.values())) == 1:
            raise InputError(
                f"{self._table.place(slots[0])}: every slot has a line, so one without a priority "
                "may be empty; remove the empty slots' lines, or write TBA for a container"
            )
        return set(blank).difference(slots)

    def drafts(self) -> list[Draft | InputError]:
        blocks: dict[object, list[Site]] = {}
        for site in self._places.bays:
            blocks.setdefault((label_key(site.zone), label_key(site.block)), []).append(site)
        # A zone is part of the name only where it takes one to tell bays apart.
        zoned = len({(label_key(b), label_key(n)) for _, b, n in self._places.bays}) < len(
            self._places.bays
        )
        found: dict[Site, list[Draft | InputError]] = {site: [] for site in self._places.bays}
        stacks = 0
        for sites in blocks.values():
            seen = Counter(self._places.rows[r] for site in sites for r in self._places.bays[site])
            rows = block_rows(seen, self._options.rows)
            if self._options.rows is None and not sites[0].bay:
                require_one_bay(rows)
            position = {label_key(row): s for s, row in enumerate(rows)}
            sections = [
                section for site in sites for section in self._sections(site, rows, position)
            ]
            if (stacks := stacks + sum(len(s.rows) for s in sections)) > MAX_STACKS_IN_ALL:
                raise InputError(f"over the limit of {MAX_STACKS_IN_ALL:,} stacks; split the list")
            self._share_out(sections)
            kinds = Counter(section.site for section in sections)
            for section in sections:
                parts = [
                    *section.site[not zoned :],
                    f"{section.length}ft" * (kinds[section.site] > 1),
                ]
                found[section.site].append(
                    self._named(section, rows, "-".join(filter(None, parts)))
                )
        doubts.repeated_numbers(self._table, self._places, self._numbers or [], self._lengths)
        if self._lengths is None:
            doubts.paired_bays(self._table, blocks.values())
        return [draft for drafts in found.values() for draft in drafts]

    def _sections(
        self, site: Site, rows: list[str], position: dict[tuple[int, int, str], int]
    ) -> list[Section]:
        """A bay's containers by length and row. A bay with a fault stays in one piece."""
        piles: dict[int | None, dict[int, Pile]] = {}
        used, taken, numbers = set[int](), dict[tuple[int, int], int](), dict[str, int]()
        for record in self._places.bays[site]:
            try:
                used.add(s := self._row(record, rows, position))
                if record not in self._vacant:
                    tier, length = self._checked(record, s, taken, numbers)
                    piles.setdefault(length, {}).setdefault(s, {})[tier] = record
            except InputError as error:
                return [
                    Section(site, None, [], {}, InputError(f"{self._table.place(record)}: {error}"))
                ]
        own = list(range(len(rows)))
        if self._options.rows is None:
            own = own_rows(rows, used, self._table.height is not None)
        return [Section(site, n, own, piles.get(n, {})) for n in sorted(piles, key=str) or [None]]

    def _row(self, record: int, rows: list[str], position: dict[tuple[int, int, str], int]) -> int:
        if not (text := self._places.rows[record]):
            raise InputError("the row is missing")
        if (s := position.get(label_key(text))) is not None:
            return s
        if self._options.rows is None:
            raise InputError(f"the row {text!r:.40} does not look like a row; --rows can allow it")
        raise InputError(f"the row {text!r:.40} is not in --rows ({', '.join(rows)})")

    def _checked(
        self, record: int, s: int, taken: dict[tuple[int, int], int], numbers: dict[str, int]
    ) -> tuple[int, int | None]:
        """A container's tier from 0 and its length, if all its cells make sense."""
        text, lowest = self._places.tiers[record], self._tiers.get(self._ground, 1) or 0
        if (tier := self._tiers[text]) is None or tier < lowest:
            raise InputError(
                f"{text!r:.40} is not a tier: 1, 2, 3 or A, B, C" if text else "the tier is missing"
            )
        if self._priorities.values[spelling := self._priorities.texts[record]] is None:
            raise InputError(self._priorities.fault(spelling))
        if (other := taken.setdefault((s, tier), record)) != record:
            raise InputError(
                f"two containers in one slot: row {self._places.rows[record]}, tier {text} "
                f"is taken in {self._table.place(other)}"
            )
        number = self._numbers and self._numbers[record]
        if number and (other := numbers.setdefault(number, record)) != record:
            raise InputError(f"{number} is also listed in {self._table.place(other)}")
        if self._lengths is not None and self._lengths[record] is None:
            column = self._table.fields["length"]
            raise InputError(
                f"{self._table.columns[column][record]!r:.40} is not a length such as 20, 40 or "
                f"45G1; fill it in, or pass --ignore-column '{self._table.name(column)}'"
            )
        return tier - lowest, self._lengths[record] if self._lengths else None

    def _priority(self, record: int) -> Priority:
        return cast(Priority, self._priorities.values[self._priorities.texts[record]])

    def _share_out(self, sections: list[Section]) -> None:
        def clash(record: int, other: int) -> InputError:
            name = self._table.name(self._table.fields["length"])
            return InputError(
                f"{self._table.place(record)}: the container shares its space with that of "
                f"{self._table.place(other)}, as a 40 in an even bay covers the odd bays beside "
                f"it; if this yard's bays do not overlap, pass --ignore-column '{name}'"
            )

        if self._lengths is not None and not share_out(sections, self._priority, clash):
            block = f" of block {sections[0].site.block}" * bool(sections[0].site.block)
            self._table.notes.append(
                f"the bays{block} were taken not to overlap: their containers would clash"
            )

    def _named(self, section: Section, rows: list[str], name: str) -> Draft | InputError:
        place = f"bay {name}" if name else ""
        try:
            draft = self._draft(section, rows)
        except InputError as error:
            return InputError(f"{place}: {error}" if place else str(error))
        draft.name, draft.place = name, place
        return draft

    def _draft(self, section: Section, rows: list[str]) -> Draft:
        if section.fault:
            raise section.fault
        stacks = [self._grounded(section.piles.get(s, {})) for s in section.rows]
        texts, numbers = self._priorities.texts, self._numbers
        draft = Draft(
            [list(map(self._priority, stack)) for stack in stacks],
            height=self._table.height,
            rows=[rows[s] for s in section.rows],
            rows_assumed=self._options.rows is None and self._table.height is None,
            listed=True,
            lowest_tier=self._ground,
            top_places=[self._table.place(stack[-1]) if stack else "" for stack in stacks],
            spellings=[[texts[record] for record in stack] for stack in stacks],
            scale=self._priorities.scale,
        )
        if numbers and any(numbers[record] for stack in stacks for record in stack):
            draft.containers = [[numbers[record] for record in stack] for stack in stacks]
        if self._held or section.shares:
            marked = [[n for n, r in enumerate(stack, 1) if r in self._held] for stack in stacks]
            draft.held = [max([section.held.get(s, 0), *m]) for s, m in zip(section.rows, marked)]
        if section.shares:
            draft.limits = [section.limits.get(s) for s in section.rows]
            given = ", ".join(rows[s] for s in section.rows if s not in section.limits) or "none"
            draft.notes.append(
                f"was given the rows {given}, as it shares its space with other lengths; "
                "the status holds for those rows"
            )
            if mixed := [rows[s] for s in sorted(section.held)]:
                draft.notes.append(
                    f"lengths are mixed in row(s) {', '.join(mixed)}: what lies under or "
                    "directly on another length is held, even if it blocks"
                )
        return draft

    def _grounded(self, pile: Pile) -> list[int]:
        for expected, tier in enumerate(sorted(pile)):
            if tier != expected:
                record = pile[tier]
                raise InputError(
                    f"{self._table.place(record)}: the container in row "
                    f"{self._places.rows[record]}, tier {self._places.tiers[record]} floats: "
                    "the slot beneath it is empty"
                )
        return [pile[tier] for tier in range(len(pile))]


def _held_records(table: Table, options: Options) -> set[int]:
    """The containers that --hold names. Those beneath them are held too."""
    held: set[int] = set()
    for name, values in (options.holds or {}).items():
        column = column_named(table.header, name, "--hold")
        cells = table.use(
            f"hold ({table.name(column)})" if held or "hold" in table.fields else "hold", column
        )
        for value in listed(values):
            wanted = label_key(as_text(value).strip())
            found = {record for record, text in enumerate(cells) if label_key(text) == wanted}
            others = (
                ""
                if found
                else f"; the column has {some(sorted(set(cells) - {''})) or 'no values'}"
            )
            table.notes.append(f"{len(found)} container(s) are held by {name}={value}{others}")
            held |= found
    return held
