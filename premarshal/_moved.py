"""The names that earlier releases wrote into pickles, or showed in their manual.

Up to 0.3.0 an instance held the reader's own classes. Each was a named tuple or a text, so a small
stand-in takes it in, and `Instance.__setstate__` turns those into today's plain values.
"""

import sys
from types import ModuleType
from typing import Any, Self

from premarshal.model import aim, bay, crane, errors, instance, result
from premarshal.model.departures import Departure, Departures
from premarshal.reference import problem
from premarshal.values import typed
from premarshal.values.notation import Notation


class _Fields(tuple[Any, ...]):
    """Any of those named tuples. A pickle of 0.2.0 lacks the last fields of some."""

    def __new__(cls, *fields: Any) -> Self:
        return super().__new__(cls, fields)


class _Joined(tuple[str, ...]):
    """A container's cells in several columns."""


class _Spellings(_Fields):
    def upgraded(self) -> Departures:
        from premarshal.values.cells import is_blank, read

        stacks, texts, scale = self
        notation = _of_key(*scale[0]) if (ranked := len(scale) == 1) else _of_scale(*scale)

        def departure(text: Any) -> Departure:
            cells = tuple(text) if isinstance(text, _Joined) else (text,)
            blank = is_blank(notation, cells[0])
            return Departure(cells, None if blank else read(notation, cells[0]))

        return Departures(stacks, tuple(tuple(map(departure, s)) for s in texts), notation, ranked)


def _of_key(_: str, scale: Any, weights: Any, descending: bool, edges: Any, words: Any) -> Notation:
    own = Notation("weights", unit=weights[0], mark=weights[1]) if weights else _of_scale(*scale)
    return own._replace(descending=descending, edges=edges, edge_words=words)


def _of_scale(words: Any, dates: Any, mark: Any, blanks: Any = (), order: Any = None) -> Notation:
    if dates:
        return _of_dates(*dates)._replace(blanks=frozenset(blanks))
    notation = Notation("words" if words else "numbers", frozenset(blanks), words, mark)
    return notation._replace(orders=(order or "dmy",), stated=bool(order))


def _of_dates(
    order: str, windows: bool, codes: Any, sure: bool, rivals: Any = (), stated: bool = False
) -> Notation:
    orders = tuple(dict.fromkeys([order, *(rivals if sure or rivals else ("dmy", "mdy"))]))
    return Notation("dates", orders=orders, stated=stated, sure=sure, windows=windows, codes=codes)


_MODULES = {"bay": bay, "crane": crane, "result": result}
_MODULES |= {"_aim": aim, "_errors": errors, "_instance": instance, "_problem": problem}
vars(sys.modules["premarshal"]).update(_MODULES)
vars(instance)["Spellings"] = _Spellings

_READER = ModuleType("the reader of 0.2.0 and 0.3.0")
vars(_READER).update(
    dict.fromkeys(["Scale", "DateFormat", "Key", "JoinedScale", "Weights"], _Fields)
)
vars(_READER).update(Joined=_Joined)
for _name in ("priorities", "dates", "order_keys", "weights"):
    _MODULES[f"formats.stock.{_name}"] = _READER
_MODULES["formats.typed"] = typed
sys.modules.update({f"premarshal.{name}": module for name, module in _MODULES.items()})
