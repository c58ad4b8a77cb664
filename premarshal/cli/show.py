"""`premarshal show`: what was read, without solving; and settings that write it down."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, cast

import click

from premarshal.cli import options as flags
from premarshal.cli.display import floods_terminal, print_stderr, shares_screen, write_stdout
from premarshal.cli.inputs import expanded, read_inputs
from premarshal.formats.reading import Contents, contents
from premarshal.model.errors import InputError, OptionError
from premarshal.model.instance import notes_of
from premarshal.options.reading import READING, ReadOptions
from premarshal.report.files import require_writable, write_atomically
from premarshal.report.text import inventory, pictures, table
from premarshal.settings.loading import load


@click.command()
@flags.files
@flags.option("detail")
@click.option(
    "--save-settings",
    type=flags.PATH,
    metavar="FILE.toml",
    help="Write down how a stock list was read, each guess with its reason, for --settings.",
)
@flags.reading
def show(
    files: Sequence[Path],
    target: Path | None,
    detail: bool,
    save_settings: Path | None,
    **reading: Any,
) -> None:
    """Say how the files are read, column by column, and draw their bays."""
    options, paths, read = flags.take_read_options(reading), expanded(files), list[Contents]()
    if save_settings is not None:
        _require_savable(save_settings, paths)
    instances, faults = read_inputs(paths, target, options, any_height=True, on_file=read.append)
    write = partial(write_stdout, may_close=True)
    said = write(f"{_columns(each)}\n" for each in read if each.schema)
    if floods_terminal(len(instances)) and not detail:
        advice = "\nTo draw the bays, add --detail, or pick some with --bays.\n"
        said &= write([inventory(instances), advice])
    else:
        said &= write(pictures(instances, with_notes=not shares_screen()))
    if save_settings is not None and read:
        _save(save_settings, paths[0], read[0], {**options, "target": target})
    sys.exit(0 if said and not faults else 2)


def _columns(read: Contents) -> str:
    assert read.schema is not None
    rows = [(c.name, c.role if c.kind == "read" else c.kind, c.reason) for c in read.schema.columns]
    return table([("column", "role", "why"), *rows])


def _require_savable(path: Path, inputs: list[Path]) -> None:
    if len(inputs) != 1:
        raise OptionError("--save-settings writes down how one file is read; name just one")
    if path.suffix.lower() != ".toml":
        raise OptionError(f"{path}: the name of a settings file must end in .toml")
    require_writable(path)


def _save(path: Path, source: Path, read: Contents, given: dict[str, Any]) -> None:
    """An older file is kept beside the new one, since it may hold the user's own lines."""
    from premarshal.settings.saving import settings_text

    if read.schema is None:
        raise OptionError(f"--save-settings: {source} is no stock list, so it has no columns")
    saved = click.get_current_context().meta["settings"]
    given = {key: value for key, value in saved.items() if key not in READING} | given
    rows = [note for each in read.instances[:1] for note in notes_of(each) if note.option == "rows"]
    text = "".join(settings_text(given, read.schema, [*read.notes, *rows], path.parent))
    if path.is_file() and (old := path.read_bytes().decode(errors="replace")) != text:
        write_atomically(kept := path.with_name(f"{path.name}.bak"), [old])
        print_stderr(f"the earlier {path} is kept as {kept}")
    write_atomically(path, [text])
    print_stderr(
        f"saved {path}; check the lines that have a comment, and then pass --settings {path}"
    )
    if str(source) != "-" and not _gives_the_same(path, source, read):
        print_stderr(
            f"warning: {path} does not give just the same bays; compare them with `show --settings`"
        )


def _gives_the_same(path: Path, source: Path, read: Contents) -> bool:
    options = cast(ReadOptions, {key: value for key, value in load(path).items() if key in READING})
    try:
        again = contents(source, options, None, lambda _: None, any_height=True)
    except InputError:
        return False
    return {(i.name, i.bay) for i in again.instances} >= {(i.name, i.bay) for i in read.instances}
