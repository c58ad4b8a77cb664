"""Which moves of a plan file belong to which bay."""

from premarshal.formats.stock.slot_codes import SEPARATORS, SlotCode
from premarshal.model.bay import heights_of
from premarshal.model.errors import DataError, InputError
from premarshal.model.instance import Instance, natural_key
from premarshal.orders.plans import Plans, StatedMove
from premarshal.report.text import printable
from premarshal.values.words import label_key


def matched(
    plans: Plans, instances: list[Instance], slot_code: str | None
) -> dict[int, list[StatedMove] | None]:
    """By the bay's index. One plan goes with one bay whatever their names; several go by name."""
    rows = {label_key(row) for instance in instances for row in instance.rows}
    orders = [order for orders in plans.values() for order in orders or ()]
    ends = [order.source for order in orders if isinstance(order.source, str)]
    no_rows = ends and not any(label_key(end) in rows for end in ends)
    if no_rows and (slot_code or all(len(SEPARATORS.split(end)) > 2 for end in ends)):
        return _by_slot_codes(orders, instances, slot_code)
    if len(plans) == len(instances) == 1:
        return dict(enumerate(plans.values()))
    exact = {printable(name).strip(): orders for name, orders in plans.items()}
    loose = {natural_key(name): orders for name, orders in exact.items()}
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


def _by_slot_codes(
    orders: list[StatedMove], instances: list[Instance], slot_code: str | None
) -> dict[int, list[StatedMove] | None]:
    """A code names its bay. Where lengths share a bay's number, the row tells which is meant."""
    plans: dict[int, list[StatedMove]] = {index: [] for index in range(len(instances))}
    named: dict[object, list[int]] = {}
    for index, instance in enumerate(instances):
        stem, _, length = instance.name.rpartition("-")
        named.setdefault(natural_key(stem if length.endswith("ft") else instance.name), []).append(
            index
        )
    for order in orders:
        try:
            (bay, row, tier), (other, to_row, to_tier) = (
                _split(str(end), slot_code) for end in order[1:3]
            )
            if natural_key(bay) != natural_key(other):
                raise DataError(
                    f"the move leaves bay {bay} for bay {other}; a plan stays in its bay"
                )
            if len(instances) == 1 and order is orders[0]:  # a lone bay may be named after its file
                named.setdefault(natural_key(bay), [0])
            if not (indices := named.get(natural_key(bay))):
                raise DataError(f"there is no bay named {bay}")
        except InputError as error:
            raise error.located(order.place) from None
        index = max(indices, key=lambda i: _room(instances[i], row))
        plans[index].append(
            order._replace(source=row, destination=to_row, from_tier=tier, to_tier=to_tier)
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
