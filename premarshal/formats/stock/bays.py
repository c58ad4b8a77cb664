"""The last step: from a stock list's containers to the drafts of its bays."""

from collections import Counter

from premarshal.formats.draft import Draft, Reading
from premarshal.formats.options import Options
from premarshal.formats.source import MAX_STACKS_IN_ALL
from premarshal.formats.stock import doubts
from premarshal.formats.stock.cells import Table
from premarshal.formats.stock.columns import Header
from premarshal.formats.stock.containers import Containers
from premarshal.formats.stock.lengths import LONG
from premarshal.formats.stock.numbering import Position, positions
from premarshal.formats.stock.places import Site
from premarshal.formats.stock.rows import block_rows, own_rows, require_one_bay
from premarshal.formats.stock.space import Pile, Section, share_out
from premarshal.formats.words import label_key
from premarshal.model.errors import InputError, located


def read_stock(table: Table, header: Header, options: Options) -> Reading:
    """The bays in the order in which the file first names them."""
    stock = Containers(table, header, options)
    blocks: dict[object, list[Site]] = {}
    for site in stock.bays:
        blocks.setdefault((label_key(site.zone), label_key(site.block)), []).append(site)
    # A zone is part of the name only where it takes one to tell bays apart.
    zoned = len({(label_key(b), label_key(n)) for _, b, n in stock.bays}) < len(stock.bays)
    found: dict[Site, list[Draft | InputError]] = {site: [] for site in stock.bays}
    stacks, neighbours = 0, []
    for sites in blocks.values():
        block = _Block(stock, sites, options)
        if (stacks := stacks + sum(len(s.rows) for s in block.sections)) > MAX_STACKS_IN_ALL:
            raise InputError(f"over the limit of {MAX_STACKS_IN_ALL:,} stacks; split the list")
        kinds = Counter(section.site for section in block.sections)
        for section in block.sections:
            parts = [*section.site[not zoned :], f"{section.length}ft" * (kinds[section.site] > 1)]
            found[section.site].append(block.named(section, "-".join(filter(None, parts))))
        neighbours += doubts.neighbours(sites[0].block, block.where)
    if stock.lengths is None and neighbours and options.long_bays not in ("own", "between"):
        table.notes.append(doubts.unknown_lengths(neighbours))
    return Reading([draft for drafts in found.values() for draft in drafts], table.account())


class _Block:
    """The bays of one block, which have the same rows and may share their space."""

    def __init__(self, stock: Containers, sites: list[Site], options: Options) -> None:
        self._stock, self._table, self._options = stock, stock.table, options
        self._rows = block_rows(
            Counter(stock.rows[record] for site in sites for record in stock.bays[site]),
            options.rows,
        )
        if options.rows is None and not sites[0].bay:
            require_one_bay(self._rows)
        self._index = {label_key(row): s for s, row in enumerate(self._rows)}
        plain_labels = any(site.bay.isdigit() for site in sites)
        self.where = positions(
            {site.bay: stock.may_be_long(site, otherwise=plain_labels) for site in sites}
        )
        self.sections = [section for site in sites for section in self._sections(site)]
        self._numberings = []
        if any(section.long for section in self.sections) or len(self.sections) > len(sites):
            self._numberings = share_out(
                self.sections, self.where, options.long_bays, stock.priority, self._table.place
            )

    def _sections(self, site: Site) -> list[Section]:
        """A bay's containers by length and row. A bay with a fault stays in one piece."""
        stock, by_label = self._stock, self._is_long_by_label(self.where[site.bay])
        piles: dict[int | None, dict[int, Pile]] = {}
        used, taken = set[int](), dict[tuple[int, int], int]()
        for record in stock.bays[site]:
            try:
                used.add(s := self._row(record))
                if record not in stock.vacant:
                    tier, length = stock.checked(record)
                    if (other := taken.setdefault((s, tier), record)) != record:
                        raise InputError(
                            f"two containers in one slot: row {stock.rows[record]}, tier "
                            f"{stock.tiers[record]} is taken in {self._table.place(other)}"
                        )
                    piles.setdefault(length, {}).setdefault(s, {})[tier] = record
            except InputError as error:
                fault = InputError(f"{self._table.place(record)}: {error}")
                return [Section(site, None, stock.may_be_long(site, by_label), [], {}, fault)]
        own = list(range(len(self._rows)))
        if self._options.rows is None:
            own = own_rows(self._rows, used, self._table.height is not None)
        return [
            Section(site, n, n >= LONG if n else by_label and bool(piles), own, piles.get(n, {}))
            for n in sorted(piles, key=str) or [None]
        ]

    def _is_long_by_label(self, position: Position) -> bool:
        """For a list without lengths: a label like 01-03, or an even one if the user says so."""
        even = position.number is not None and position.number % 2 == 0
        return position.last is not None or (even and self._options.long_bays == "between")

    def _row(self, record: int) -> int:
        if not (text := self._stock.rows[record]):
            raise InputError("the row is missing")
        if (s := self._index.get(label_key(text))) is not None:
            return s
        if self._options.rows is None:
            raise InputError(f"the row {text!r:.40} does not look like a row; --rows can allow it")
        raise InputError(f"the row {text!r:.40} is not in --rows ({', '.join(self._rows)})")

    def named(self, section: Section, name: str) -> Draft | InputError:
        """A section's draft, or its fault."""
        place = f"bay {name}" if name else ""
        try:
            draft = self._draft(section)
        except InputError as error:
            return located(error, place, bay=name)
        draft.name, draft.place = name, place
        return draft

    def _draft(self, section: Section) -> Draft:
        if section.fault:
            raise section.fault
        stock = self._stock
        stacks = [self._grounded(section.piles.get(s, {})) for s in section.rows]
        draft = Draft(
            [list(map(stock.priority, stack)) for stack in stacks],
            height=self._table.height,
            rows=[self._rows[s] for s in section.rows],
            rows_assumed=self._options.rows is None and self._table.height is None,
            listed=True,
            lowest_tier=stock.levels.ground,
            tier_step=stock.levels.step,
            top_places=[self._table.place(stack[-1]) if stack else "" for stack in stacks],
            spellings=[[stock.priorities.texts[record] for record in stack] for stack in stacks],
            scale=stock.priorities.scale,
            limits=[section.limits.get(s) for s in section.rows],
            held=[section.held.get(s, 0) for s in section.rows],
            notes=self._notes_on_sharing(section),
        )
        if stock.numbers and any(stock.numbers[record] for stack in stacks for record in stack):
            draft.containers = [[stock.numbers[record] for record in stack] for stack in stacks]
        if lengths := stock.lengths:
            draft.lengths = [[lengths[record] for record in stack] for stack in stacks]
        stock.leave_alone(draft, stacks)
        return draft

    def _notes_on_sharing(self, section: Section) -> list[str]:
        def named(rows: list[int]) -> str:
            return ", ".join(self._rows[s] for s in rows) or "none"

        notes = []
        if section.shares:
            given = named([s for s in section.rows if s not in section.limits])
            notes.append(
                f"was given the rows {given}, as it shares its space with other bays or lengths; "
                "the status holds for those rows"
            )
        if section.held:
            notes.append(
                f"left alone: in row(s) {named(sorted(section.held))}, what lies under or directly "
                "on another length is held, even if it blocks"
            )
        if section.doubted:
            notes.append(
                f"left alone: row(s) {named(section.doubted)}, to be safe however 40 ft bays are "
                f"numbered; --long-bays settles that ({', '.join(self._numberings)} fit the list)"
            )
        return notes

    def _grounded(self, pile: Pile) -> list[int]:
        for expected, tier in enumerate(sorted(pile)):
            if tier != expected:
                record = pile[tier]
                raise InputError(
                    f"{self._table.place(record)}: the container in row "
                    f"{self._stock.rows[record]}, tier {self._stock.tiers[record]} floats: the "
                    "slot beneath it is empty; list every container, in tiers that count evenly"
                )
        return [pile[tier] for tier in range(len(pile))]
