"""Which moves of a plan file belong to which bay."""

from collections.abc import Sequence

from premarshal.formats.stock.slot_codes import SEPARATORS, SlotCode
from premarshal.model.bay import heights_of
from premarshal.model.errors import DataError, InputError
from premarshal.model.instance import Instance, natural_key, slot_name
from premarshal.orders.stated import Plans, StatedMove, claim_key
from premarshal.report.text import printable
from premarshal.values.words import label_key


def matched(
    plans: Plans, instances: Sequence[Instance], slot_code: str | None = None
) -> dict[int, list[StatedMove] | None]:
    """By the bay's index. One plan goes with one bay whatever their names; several go by name."""
    rows = {label_key(row) for instance in instances for row in instance.rows}
    moves = [move for moves in plans.values() for move in moves or ()]
    ends = [move.source for move in moves if isinstance(move.source, str)]
    no_rows = ends and not any(label_key(end) in rows for end in ends)
    if no_rows and (spelt := _by_own_spelling(moves, instances)) is not None:
        return spelt
    if no_rows and (slot_code or all(len(SEPARATORS.split(end)) > 2 for end in ends)):
        return _by_slot_codes(moves, instances, slot_code)
    if len(plans) == len(instances) == 1:
        return dict(enumerate(plans.values()))
    exact = {printable(name).strip(): moves for name, moves in plans.items()}
    loose = {natural_key(name): moves for name, moves in exact.items()}
    found = {
        index: exact[name] if name in exact else loose[natural_key(name)]
        for index, name in enumerate(printable(instance.name).strip() for instance in instances)
        if natural_key(name) in loose
    }
    if not found and not any(plans.values()):
        raise DataError("it has no moves; if it is the order for a shift, pass --hours")
    if not found:
        raise DataError("none of its plans is named like one of the bays")
    return found


def _by_own_spelling(
    moves: list[StatedMove], instances: Sequence[Instance]
) -> dict[int, list[StatedMove] | None] | None:
    """None unless every move is between two slots of one bay, as its stock list spells them."""
    slots = {
        claim_key(slot_name(each, s, tier)): (index, each.rows[s], each.tiers[tier])
        for index, each in enumerate(instances)
        for s, limit in enumerate(heights_of(each.bay))
        for tier in range(limit)
    }
    plans: dict[int, list[StatedMove]] = {index: [] for index in range(len(instances))}
    for move in moves:
        one, other = (slots.get(claim_key(str(end))) for end in (move.source, move.destination))
        if one is None or other is None or one[0] != other[0]:
            return None
        rows = move._replace(source=one[1], destination=other[1])
        plans[one[0]].append(rows._replace(from_tier=one[2], to_tier=other[2]))
    return dict(plans)


def _by_slot_codes(
    moves: list[StatedMove], instances: Sequence[Instance], slot_code: str | None
) -> dict[int, list[StatedMove] | None]:
    """A code names its bay. Where lengths share a bay's number, the row tells which is meant."""
    plans: dict[int, list[StatedMove]] = {index: [] for index in range(len(instances))}
    named: dict[object, list[int]] = {}
    for index, instance in enumerate(instances):
        stem, _, length = instance.name.rpartition("-")
        named.setdefault(natural_key(stem if length.endswith("ft") else instance.name), []).append(
            index
        )
    for move in moves:
        try:
            (bay, row, tier), (other, to_row, to_tier) = (
                _split(str(end), slot_code) for end in (move.source, move.destination)
            )
            if natural_key(bay) != natural_key(other):
                raise DataError(
                    f"the move leaves bay {bay} for bay {other}; a plan stays in its bay"
                )
            if len(instances) == 1 and move is moves[0]:  # a lone bay may be named after its file
                named.setdefault(natural_key(bay), [0])
            if not (indices := named.get(natural_key(bay))):
                raise DataError(f"there is no bay named {bay}")
        except InputError as error:
            raise error.located(move.place) from None
        index = max(indices, key=lambda i: _room(instances[i], row))
        plans[index].append(
            move._replace(source=row, destination=to_row, from_tier=tier, to_tier=to_tier)
        )
    return dict(plans)


def _split(code: str, slot_code: str | None) -> tuple[str, str, str]:
    """The bay's name, the row and the tier. Without --slot-code, those two come last."""
    if slot_code is None:
        *bay, row, tier = ["", "", *SEPARATORS.split(code)]
        return "-".join(filter(None, bay)), row, tier
    layout = SlotCode.of(slot_code)
    parts = (
        layout if layout.fits(code) or code[:1] != "Y" else layout._replace(prefixed=True)
    ).split(code)
    name = "-".join(parts[part] for part in ("zone", "block", "bay") if part in layout.parts)
    return name, parts.get("row", ""), parts.get("tier", "")


def _room(instance: Instance, row: str) -> int:
    pairs = zip(instance.rows, heights_of(instance.bay))
    return max((limit for name, limit in pairs if label_key(name) == label_key(row)), default=-1)
