"""`infer`: the guesses in their order, each from the schema so far."""

from collections import Counter
from itertools import chain

from premarshal.formats.stock.header import Header
from premarshal.formats.stock.infer import accounts, keys, places, sequences, sources
from premarshal.formats.stock.infer.lengths import length_columns
from premarshal.formats.stock.infer.strict import require_all_stated
from premarshal.formats.stock.parse import presence
from premarshal.formats.stock.parse.places import places_of
from premarshal.formats.stock.schema import Schema
from premarshal.formats.stock.table import Table
from premarshal.model.errors import DataError
from premarshal.model.notes import Note
from premarshal.options.reading import ReadOptions


def infer(table: Table, header: Header, options: ReadOptions) -> Schema:
    """The schema, or a `Question` where the table leaves a doubt that no caution makes safe."""
    number = places.number_column(table, header)
    place = places.place_columns(table, header, options, number)
    fields = accounts.field_roles(Schema(number, place, (), False, ()))
    others = [c for c in range(len(table.header.cells)) if c not in {*fields, *header.ignored}]
    spare = [column for column in others if column not in header.information]

    ranked = bool(options.get("order_by") or options.get("bands"))
    schema = Schema(number, place, sources.key_sources(table, header, options, spare), ranked, ())
    if not (ranked or options.get("priority_order")):  # words that give the order may be sizes too
        others = [column for column in others if column not in accounts.field_roles(schema)]
    schema = schema._replace(lengths=length_columns(table, header, options, others))

    listed = [*chain.from_iterable(presence.listed_containers(table, schema).values())]
    schema = accounts.with_columns(table, header, options, schema, listed)
    bays = presence.present_containers(table, schema, presence.marks_of(table, schema))
    spare = [column for column in spare if column not in accounts.field_roles(schema)]
    places.require_no_hidden_place(table, header, schema, bays, spare)

    records = sorted(chain.from_iterable(bays.values()))
    read = keys.with_notations(table, header, options, schema, records)
    sequences.require_one_sequence(table, header, options, read, bays.values(), spare)
    if more := sources.other_departures(table, header, read, records, spare):
        first = read.keys[0]._replace(sources=read.keys[0].sources + more)
        schema = schema._replace(keys=(first, *schema.keys[1:]), notes=())
        schema = accounts.with_columns(table, header, options, schema, listed)
        read = keys.with_notations(table, header, options, schema, records)
    _require_no_empty_slots(table, read)
    if not ranked and sources.is_all_blank(table, read.keys[0], records) and records:
        raise DataError(f"the column {read.keys[0].name!r} holds no priorities")
    if strict := bool(options.get("strict")):
        require_all_stated(table, read)

    tiers = table.derived(places_of, place).parts["tier"]
    levels = places.levels_of({tiers[record] for record in listed})
    notes = [*read.notes, *sources.notes_on(table, header, read, records, strict)]
    if levels.step > 1:
        notes.append(Note(f"the tiers count in steps of two, from {levels.ground}", "tiers"))
    return read._replace(levels=levels, notes=tuple(notes))


def _require_no_empty_slots(table: Table, schema: Schema) -> None:
    """Without container numbers, a full grid of lines may list empty slots too."""
    tiers = table.derived(places_of, schema.place).parts["tier"]
    slots = [record for record in presence.blank_lines(table, schema) if tiers[record]]
    if len(slots) > 1 and not presence.has_numbers(table, schema):
        counts = Counter(tiers)
        if len(counts) > 1 and len(set(counts.values())) == 1:
            raise DataError(
                "every slot has a line, so one without a priority may be empty; remove the empty "
                "slots' lines, or write TBA for a container",
                at=table.place(slots[0]),
            )
