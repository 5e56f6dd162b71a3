"""Campbell Scientific's TOA5: lines of station, fields, units and processing, then a row for each time."""

import re

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.files.tables import Grid, Row
from soilpress.inverse._readers.dates import has_date
from soilpress.inverse._readers.numbers import numbers_in
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey, listed
from soilpress.inverse._readers.units import is_unit, is_unit_of

# One of an array, as Tilt(3), Tilt_3 or Tilt3_Avg.
_ELEMENT = re.compile(r"(.*?)_?\(?(\d{1,6})\)?(_[A-Za-z]+)?")


def recognises(grid: Grid) -> bool:
    return any(row.cell(0).upper() == "TOA5" for row in grid.rows[:5])


def read(grid: Grid, options: Options) -> Record:
    start = next((at for at, row in enumerate(grid.rows) if row.cell(0).upper() == "TIMESTAMP"), len(grid.rows))
    if len(grid.rows) < start + 3:
        raise InputError("a TOA5 file needs a row of fields that starts with TIMESTAMP, one of units, and readings")
    fields, units, *body = grid.rows[start:]
    if not body[0].cell(0):  # the row of processing
        body = body[1:]
    for row in body:
        if len(row.cells) != len(fields.cells) or not has_date(row.cell(0)):
            raise InputError(f"line {row.line}: a row must have a time, and {len(fields.cells)} cells in all")
    places = _places(list(options.named), fields, units, options)
    depth = _depths(len(places), options)
    if options.quantity == "deflection" and options.increments is None:
        raise InputError(
            "give increments: true if each sensor gives the offset or tilt of its own segment, "
            "false if the logger has added them up"
        )

    def table(chosen: list[int]) -> tuple[str | None, Floats]:
        found = {units.cell(place) for place in chosen}
        if len(found) > 1 or len(chosen) != len(places):
            raise InputError(f"the fields must be one for each depth, in one unit; they are in {listed(sorted(found))}")
        unit = found.pop()
        values = numbers_in(body, chosen, [fields.cells[place] for place in chosen], grid.delimiter, options.decimal)
        return unit if is_unit(unit) else None, values

    name = options.named[0]
    unit, values = table(places)
    surveys = [Survey(row.cell(0), depth, Column(name, unit, each)) for row, each in zip(body, values, strict=True)]
    if options.opposite_columns:
        unit, values = table(_places(list(options.opposite_columns), fields, units, options))
        surveys = [each._replace(back=Column(name, unit, back)) for each, back in zip(surveys, values, strict=True)]
    return Record("Campbell TOA5", surveys, "logged")


def _places(names: list[str], fields: Row, units: Row, options: Options) -> list[int]:
    """The places of the fields that are named one by one, or of the one array that is."""
    arrays: dict[str, list[tuple[int, int]]] = {}
    for place, field in enumerate(fields.cells):
        if found := _ELEMENT.fullmatch(field[:100]):
            arrays.setdefault(found[1] + (found[3] or ""), []).append((int(found[2]), place))
    if len(names) == 1 and names[0] in arrays:
        return [place for _, place in sorted(arrays[names[0]])]
    if names and all(fields.cells.count(name) == 1 for name in names):
        return [fields.cells.index(name) for name in names]
    fitting = [name for name, members in arrays.items() if is_unit_of(options.quantity, units.cell(members[0][1]))]
    raise InputError(
        f"give as column the array that holds the {options.quantity} across the wall, of {listed(fitting or arrays)}; "
        "or list its fields as columns"
    )


def _depths(count: int, options: Options) -> Column:
    depths = np.asarray(options.depths)
    if depths.shape != (count,):
        raise InputError(
            f"a logger does not know where its sensors are: give depths, one for each of the {count}, in their order"
        )
    return Column("depths", options.depth_unit or options.length_unit, depths)
