"""Read bays from a file of any supported format, or from a table in memory."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, Unpack, cast

from premarshal.formats.draft import MISSING_HEIGHT, Draft, Reading, finish
from premarshal.formats.source import read_bytes
from premarshal.model.bay import Bay
from premarshal.model.errors import DataError, InputError, OptionError, Place, Question, in_file
from premarshal.model.instance import Instance, PathLike, natural_key
from premarshal.model.listing import RULES, LeftOut
from premarshal.model.notes import Note
from premarshal.model.picking import is_picked, is_wanted, require_each_picks
from premarshal.model.quiet import without_collection
from premarshal.options.reading import ReadOptions, listed, pairs_of, require_valid, use
from premarshal.values.words import label_key, some

if TYPE_CHECKING:
    from premarshal.formats.stock.schema import Schema

Source = PathLike | IO[Any] | Iterable[Any]
"""A path, an open file, a list of dicts, or a DataFrame of pandas or polars."""

_log = logging.getLogger("premarshal")


class Contents(NamedTuple):
    """A file's good bays, the notes that hold for all, and the names of those not picked too."""

    instances: list[Instance]
    notes: list[Note]
    names: list[str]
    schema: "Schema | None"  # of a stock list
    errors: list[InputError]  # of the bad bays


def read(path: Source, **options: Unpack[ReadOptions]) -> Bay:
    """The one bay in a file, an open file, a list of dicts or a DataFrame of pandas or polars.

    The format is recognised by the content. The keywords are the command's options for reading
    (docs/formats.md). For names, container numbers, a target or several bays, see `read_all`.
    """
    instances = read_all(path, **options)
    if len(instances) != 1:
        with in_file(name_of(path)):
            raise DataError(f"holds {len(instances)} bays, not one; use read_all")
    return instances[0].bay


def read_all(
    path: Source,
    *,
    target: Source | None = None,
    on_error: Callable[[InputError], object] | None = None,
    **options: Unpack[ReadOptions],
) -> list[Instance]:
    """Every bay in a source, with its labels and notes. The other keywords are those of `read`.

    Args:
        target: a source of target lay-outs, matched to the bays by name if there are several.
        on_error: called with the error of each bad bay, which is then left out. Without it, the
            first one is raised. A fault of the whole file is always raised.
    """
    require_valid(options)
    found = contents(path, options, target, on_error)
    with in_file(name_of(path)):
        require_patterns_pick(options, found.names)
    return with_left_out(found.instances, found.errors, found.names, options)


def require_patterns_pick(options: ReadOptions, names: list[str]) -> None:
    for keyword in ("bays", "skip_bays"):
        require_each_picks(listed(options.get(keyword)), names, use(keyword))


def with_left_out(
    instances: list[Instance], errors: list[InputError], names: list[str], options: ReadOptions
) -> list[Instance]:
    """The bays, each of which knows what else its files held, so that every output can say so."""
    bays, skip = (tuple(map(str, listed(options.get(key)))) for key in ("bays", "skip_bays"))
    skipped = [n for n in names if is_picked(n, bays) and not is_wanted(n, bays, skip)]
    refused = tuple((error.bay or error.file or "?", error.for_command()) for error in errors)
    rules = tuple(
        (key, name, str(value)) for key in RULES for name, value in pairs_of(options, key)
    )
    left_out = LeftOut(refused, tuple(skipped), bays, skip, rules)
    return [replace(each, _left_out=left_out) for each in instances] if any(left_out) else instances


def contents(
    source: Source,
    options: ReadOptions,
    target: Source | None = None,
    on_error: Callable[[InputError], object] | None = None,
    any_height: bool = False,
) -> Contents:
    """As `read_all`. With `any_height`, a file that states none gets that of its tallest stack."""
    name, errors = name_of(source), []
    patterns = listed(options.get("bays")), listed(options.get("skip_bays"))
    files = name if target is None else f"{name} (target {name_of(target)})"
    with without_collection():
        drafts, notes, schema = _reader(source)(options)
        with in_file(name):
            options = _settled(
                options, [d for d in drafts if isinstance(d, Draft)], notes, any_height
            )
        targets = None if target is None else _targets(target, options)
        instances, names, stem = [], [], Path(name).stem.strip("<>")
        for number, draft in enumerate(drafts, 1):
            own = draft.bay if isinstance(draft, InputError) else draft.name
            names.append(own or (stem if len(drafts) == 1 else f"{stem}-{number}"))
            if not is_wanted(names[-1], *patterns) and (own or isinstance(draft, Draft)):
                continue
            try:
                if isinstance(draft, InputError):
                    raise draft.located(name, file=name)
                draft.name = names[-1]
                try:
                    if targets is not None:
                        draft.target = _target_for(draft, targets, len(drafts) == 1)
                    instances.append(finish(draft, options, notes, Path(name).name))
                except InputError as error:
                    raise error.located(files, draft.place, file=name, bay=draft.name) from None
            except InputError as error:
                if on_error is None:
                    raise error from None
                on_error(error)
                errors.append(error)
    _log.info("%s: read %d of %d bay(s)", name, len(instances), len(drafts))
    for note in notes:
        _log.info("%s: %s", name, note)
    return Contents(instances, notes, names, schema, errors)


def _settled(
    options: ReadOptions, drafts: list[Draft], notes: list[Note], any_height: bool
) -> ReadOptions:
    """The options with a height, if every one of them applies to these bays."""
    _require_rules_apply(drafts, options)
    stated = options.get("height") is not None or options.get("extra_tiers") is not None
    if stated or not drafts or any(draft.height is not None for draft in drafts):
        return options
    if not any_height:
        raise Question(MISSING_HEIGHT)
    text = "no height is given, so the tallest stack sets it; solve needs "
    notes.append(Note(f"{text}{use('height')}", "height"))
    return options | {"height": max(1, *(len(s) for draft in drafts for s in [[], *draft.stacks]))}


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return str(source)
    if hasattr(source, "read") and not hasattr(source, "itertuples"):
        name = getattr(source, "name", None)
        return name if isinstance(name, str) else "<file>"
    return "<table>"


def _reader(source: Any) -> Callable[[ReadOptions], Reading]:
    """Takes in the source once, so that it can be read with different options."""
    from premarshal.formats import detect  # a caller of `solve` alone never pays
    from premarshal.formats.stock.table import typed_rows

    read: Callable[[ReadOptions], Reading]
    with in_file(name := name_of(source)):
        if frame := _frame(source):
            read = lambda options: detect.read_table(typed_rows(*frame()), options)  # noqa: E731
        elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
            content = read_bytes(Path(source) if isinstance(source, str | os.PathLike) else source)
            read = partial(detect.read_content, content)
        elif isinstance(source, Iterable) and not isinstance(source, bytes):
            items = [source] if isinstance(source, Mapping) else source
            objects = [
                (Place("item", n), dict(item) if isinstance(item, Mapping) else item)
                for n, item in enumerate(items, 1)
            ]
            read = partial(detect.read_objects, objects)
        else:
            raise OptionError("expected a path, an open file, a list of dicts or a DataFrame")

    def reading(options: ReadOptions) -> Reading:
        with in_file(name):
            if not (found := read(options)).drafts:
                raise DataError("holds no bay")
        return found

    return reading


def _frame(source: Any) -> Callable[[], tuple[Iterable[Any], Iterable[Any]]] | None:
    """For a data frame of pandas or polars, a function that gives its names and its rows."""
    if hasattr(source, "itertuples"):
        levels = [n for n, name in enumerate(source.index.names) if name and name not in source]
        flat = source.reset_index(levels, allow_duplicates=True) if levels else source
        return lambda: (flat.columns, flat.itertuples(False, None))
    if hasattr(source, "collect_schema"):
        whole = source.lazy().collect()
        return lambda: (whole.columns, whole.iter_rows())
    return None


def _require_rules_apply(drafts: list[Draft], options: ReadOptions) -> None:
    """A rule that is silently dropped would give a wrong work order."""
    for keyword in ("holds", "no_stack", "absent", "order_by", "bands"):
        if options.get(keyword) and not all(draft.listed for draft in drafts):
            advice = 'whose columns it names; JSON has "held" and "heights"'
            raise OptionError(f"{use(keyword)} needs a stock list, {advice}")
    if (heights := options.get("row_heights")) and drafts:
        rows = {r: 0 for d in drafts for r in d.rows or map(str, range(1, len(d.stacks) + 1))}
        for row in (row for row in heights if label_key(str(row)) not in map(label_key, rows)):
            raise OptionError(
                f"{use('row_heights')}: no bay has a row {row}, only {some([*rows], 20)}; "
                f"{use('rows')} states the empty rows of a stock list"
            )


def _targets(source: Source, options: ReadOptions) -> dict[object, Draft]:
    """A target may come in another format than its bay, so --format is only a second try."""

    def without(*keywords: str) -> ReadOptions:
        return cast(ReadOptions, {k: v for k, v in options.items() if k not in keywords})

    reader, rules = _reader(source), ("holds", "no_stack", "strict")
    try:
        reading = reader(without(*rules, "format", "columns", "sheet", "absent"))
    except InputError:
        reading = reader(without(*rules))
    targets: dict[object, Draft] = {}
    with in_file(name_of(source)):
        for draft in reading.drafts:
            if isinstance(draft, InputError):
                raise draft
            if targets.setdefault(natural_key(draft.name), draft) is not draft:
                raise DataError("each target needs a name of its own").located(draft.place)
    return targets


def _target_for(draft: Draft, targets: dict[object, Draft], alone: bool) -> Draft:
    only = next(iter(targets.values()))
    fallback = only if len(targets) == 1 and (alone or not only.name) else None
    if (target := targets.get(natural_key(draft.name), fallback)) is None:
        raise DataError(f"there is no target named {draft.name}")
    return target
