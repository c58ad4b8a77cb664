"""Read bays from a file of any supported format, or from a table in memory."""

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple, Unpack

from premarshal.formats.draft import MISSING_HEIGHT, Draft, Reading, finish
from premarshal.formats.options import Options, ReadOptions
from premarshal.formats.source import read_bytes
from premarshal.formats.words import label_key, some
from premarshal.model.bay import Bay
from premarshal.model.errors import InputError
from premarshal.model.instance import Instance, PathLike, natural_key

Source = PathLike | IO[Any] | Iterable[Any]
"""A path, an open file, a list of dicts, or a DataFrame of pandas or polars."""


class Contents(NamedTuple):
    """A file's good bays, and the notes that hold for all of them."""

    instances: list[Instance]
    notes: list[str]


def read(path: Source, **options: Unpack[ReadOptions]) -> Bay:
    """The one bay in a file, an open file, a list of dicts or a DataFrame of pandas or polars.

    The format is recognised by the content. The keywords are the command's options for reading
    (docs/formats.md). For names, container numbers, a target or several bays, see `read_all`.
    """
    instances = read_all(path, **options)
    if len(instances) != 1:
        raise InputError(f"{name_of(path)}: holds {len(instances)} bays, not one; use read_all")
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
    return contents(path, Options(**options), target, on_error).instances


def contents(
    source: Source,
    options: Options,
    target: Source | None = None,
    on_error: Callable[[InputError], object] | None = None,
    any_height: bool = False,
) -> Contents:
    """As `read_all`. With `any_height`, a file that states none gets that of its tallest stack."""
    name = name_of(source)
    files = name if target is None else f"{name} (target {name_of(target)})"
    with _no_collection():
        drafts, notes = _reader(source)(options)
        good = [draft for draft in drafts if isinstance(draft, Draft)]
        if (
            options.height is options.extra_tiers is None
            and good
            and all(d.height is None for d in good)
        ):
            if not any_height:
                raise InputError(f"{name}: {MISSING_HEIGHT}")
            tallest = max(len(stack) for draft in good for stack in [[], *draft.stacks])
            options = replace(options, height=max(1, tallest))
            notes.append("no height is given, so the tallest stack sets it; solve needs --height")
        _require_rules_apply(name, good, options)
        targets = None if target is None else _targets(target, options)
        instances, stem = [], Path(name).stem.strip("<>")
        for number, draft in enumerate(drafts, 1):
            try:
                if isinstance(draft, InputError):
                    raise InputError(f"{name}: {draft}")
                draft.name = draft.name or (stem if len(drafts) == 1 else f"{stem}-{number}")
                with _named(files, draft.place):
                    if targets is not None:
                        draft.target = _target_for(draft, targets, len(drafts) == 1)
                    instances.append(finish(draft, options, notes))
            except InputError as error:
                if on_error is None:
                    raise error from None
                on_error(error)
    return Contents(instances, notes)


def name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return str(source)
    if hasattr(source, "read") and not hasattr(source, "itertuples"):
        name = getattr(source, "name", None)
        return name if isinstance(name, str) else "<file>"
    return "<table>"


@contextmanager
def _named(*places: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(": ".join(str(part) for part in (*places, error) if part)) from None


@contextmanager
def _no_collection() -> Iterator[None]:
    """Reading makes millions of objects and no cycles; looking for those would double its time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _reader(source: Any) -> Callable[[Options], Reading]:
    """Takes in the source once, so that it can be read with different options."""
    from premarshal.formats import detect  # a caller of `solve` alone never pays
    from premarshal.formats.stock.cells import typed_rows

    read: Callable[[Options], Reading]
    with _named(name := name_of(source)):
        if frame := _frame(source):
            read = lambda options: detect.read_table(typed_rows(*frame()), options)  # noqa: E731
        elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
            content = read_bytes(Path(source) if isinstance(source, str | os.PathLike) else source)
            read = partial(detect.read_content, content)
        elif isinstance(source, Iterable) and not isinstance(source, bytes):
            items = [source] if isinstance(source, Mapping) else source
            objects = [
                (f"item {n}", dict(item) if isinstance(item, Mapping) else item)
                for n, item in enumerate(items, 1)
            ]
            read = partial(detect.read_objects, objects)
        else:
            raise InputError("expected a path, an open file, a list of dicts or a DataFrame")

    def reading(options: Options) -> Reading:
        with _named(name):
            if not (found := read(options)).drafts:
                raise InputError("holds no bay")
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


def _require_rules_apply(name: str, drafts: list[Draft], options: Options) -> None:
    """A rule that is silently dropped would give a wrong work order."""
    for flag, pairs in (("--hold", options.holds), ("--no-stack", options.no_stack)):
        if pairs and not all(draft.listed for draft in drafts):
            raise InputError(f'{name}: {flag} needs a stock list; JSON has "held" and "heights"')
    if options.row_heights and drafts:
        rows = {r: 0 for d in drafts for r in d.rows or map(str, range(1, len(d.stacks) + 1))}
        for row in options.row_heights:
            if label_key(str(row)) not in set(map(label_key, rows)):
                raise InputError(
                    f"{name}: --row-height: no bay has a row {row}, only {some([*rows], 20)}; "
                    "--rows states the empty rows of a stock list"
                )


def _targets(source: Source, options: Options) -> dict[object, Draft]:
    """A target may come in another format than its bay, so --format is only a second try."""
    reader, options = _reader(source), replace(options, holds=None, no_stack=None)
    try:
        reading = reader(replace(options, format=None, columns=None, sheet=None))
    except InputError:
        reading = reader(options)
    targets: dict[object, Draft] = {}
    with _named(name_of(source)):
        for draft in reading.drafts:
            if isinstance(draft, InputError):
                raise draft
            if targets.setdefault(natural_key(draft.name), draft) is not draft:
                raise InputError(f"{draft.place}: each target needs a name of its own")
    return targets


def _target_for(draft: Draft, targets: dict[object, Draft], alone: bool) -> Draft:
    only = next(iter(targets.values()))
    fallback = only if len(targets) == 1 and (alone or not only.name) else None
    if (target := targets.get(natural_key(draft.name), fallback)) is None:
        raise InputError(f"there is no target named {draft.name}")
    return target
