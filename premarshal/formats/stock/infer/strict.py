"""Under --strict, options must account for every column, and for every value that matters."""

from premarshal.formats.stock.schema import Schema
from premarshal.formats.stock.table import Table
from premarshal.model.errors import Question
from premarshal.options.reading import use
from premarshal.values.words import some


def require_all_stated(table: Table, schema: Schema) -> None:
    """A column with neither a name nor a value needs no statement."""
    columns = list(zip(schema.columns, table.columns, [*table.header.cells, ""]))
    if guessed := [c.name for c, cells, title in columns if not c.stated and (title or any(cells))]:
        raise Question(
            f"no option accounts for the column(s) {some([*map(repr, guessed)], 40)}; say what "
            f"each is with {use('columns')}, {use('information')} or {use('usual')}. `premarshal "
            "show --save-settings` writes our guesses down for you to check",
            at=table.header.place,
            column=guessed[0],
        )
    found = sorted((cells.index(v), c.name, v) for c, cells, _ in columns for v in c.unstated[:8])
    if found:
        record, name, value = found[0]
        values = ", ".join(f"{v!r:.60} under {n!r}" for _, n, v in found[:4])
        raise Question(
            f"no option accounts for {values}; say what each means, with "
            f"{use('no_stack', {name: value})}, {use('holds')} or {use('absent')}; or, only if it "
            f"says nothing about moving, with {use('information', {name: value})}",
            at=table.place(record),
            column=name,
        )
