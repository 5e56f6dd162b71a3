"""A row for each time, and a column for each sensor: Campbell Scientific's TOA5, and any table that is laid out so."""

import re

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.files.tables import Grid, Row, looks_numeric
from soilpress.inverse._readers.dates import TIME, has_date
from soilpress.inverse._readers.numbers import numbers_in
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey, listed
from soilpress.inverse._readers.tables.headings import Heading, names_positions
from soilpress.inverse._readers.tables.meanings import DATE
from soilpress.inverse._readers.units import is_unit, is_unit_of

# One of an array, as Tilt(3), Tilt_3 or Tilt3_Avg.
_ELEMENT = re.compile(r"(.*?)_?\(?(\d{1,6})\)?(_[A-Za-z]+)?")
_ROWS_SEARCHED = 200
_COLUMNS_SEARCHED = 3  # at either end


def is_toa5(grid: Grid) -> bool:
    return any(row.cell(0).upper() == "TOA5" for row in grid.rows[:5])


def recognises(grid: Grid, options: Options) -> bool:
    """A long table has a time in each row too, but also a column of depths."""
    if is_toa5(grid):
        return True
    if options.depths is None and (options.depth_column or names_positions(grid.rows)):
        return False
    return _first_reading(grid.rows) is not None


def read(grid: Grid, options: Options) -> Record:
    found = _first_reading(grid.rows)
    if found is None:
        raise InputError("a logger's file needs a row of fields, and below it rows that each have a time")
    start, time_at = found
    body = grid.rows[start:]
    fields, headings = _headings(grid.rows[:start], time_at)
    for row in body:
        if len(row.cells) < len(fields.cells) and (is_toa5(grid) or grid.delimiter == " "):
            raise InputError(f"line {row.line}: {len(row.cells)} cells, where there should be {len(fields.cells)}")
        if any(row.cells[len(fields.cells) :]) or not has_date(row.cell(time_at)):
            raise InputError(f"line {row.line}: a row must have a time, and {len(fields.cells)} cells in all")
    body = [Row(row.line, row.cells + [""] * (len(fields.cells) - len(row.cells))) for row in body]
    places = _places(list(options.named), headings, options)
    depth = _depths(len(places), options)
    if options.quantity == "deflection" and options.increments is None:
        raise InputError(
            "give increments: true if each sensor gives the offset or tilt of its own segment, "
            "false if the logger has added them up"
        )

    def table(chosen: list[int]) -> tuple[str | None, Floats]:
        found = {headings[place].unit or "" for place in chosen}
        if len(found) > 1 or len(chosen) != len(places):
            raise InputError(f"the fields must be one for each depth, in one unit; they are in {listed(sorted(found))}")
        unit = found.pop()
        values = numbers_in(body, chosen, [fields.cells[place] for place in chosen], grid.delimiter, options.decimal)
        return unit if is_unit(unit) else None, values

    name = options.named[0]
    unit, values = table(places)
    times = [_time(row, time_at) for row in body]
    surveys = [Survey(time, depth, Column(name, unit, each)) for time, each in zip(times, values, strict=True)]
    if options.opposite_columns:
        unit, values = table(_places(list(options.opposite_columns), headings, options))
        surveys = [each._replace(back=Column(name, unit, back)) for each, back in zip(surveys, values, strict=True)]
    return Record("Campbell TOA5" if is_toa5(grid) else "logger's table", surveys, "logged")


def _first_reading(rows: list[Row]) -> tuple[int, int] | None:
    """The index of the first row that has a time and then a number, under a row as wide; and the time's column."""
    for number, row in enumerate(rows[1:_ROWS_SEARCHED], 1):
        for place, cell in enumerate(row.cells):
            if _COLUMNS_SEARCHED <= place < len(row.cells) - _COLUMNS_SEARCHED:
                continue
            is_time = has_date(cell) and not re.fullmatch(r"[-+]?\d*[.,]?\d*", cell)
            is_under_headings = sum(map(bool, row.cells)) <= max(sum(map(bool, each.cells)) for each in rows[:number])
            if is_time and is_under_headings and any(map(looks_numeric, row.cells)):
                return number, place
    return None


def _headings(head: list[Row], time_at: int) -> tuple[Row, list[Heading]]:
    """The row of fields, and each field with the unit that is in it or under it."""
    is_units = [any(map(is_unit, row.cells)) for row in head]
    named = [number for number, row in enumerate(head) if DATE.search(row.cell(time_at)) and not is_units[number]]
    at = max(named or [number for number in range(len(head)) if not is_units[number]] or [0])
    units = head[at + 1] if at + 1 < len(head) else Row(0, [])
    headings = [Heading.parse(cell) for cell in head[at].cells]
    return head[at], [each._replace(unit=units.cell(place) or each.unit) for place, each in enumerate(headings)]


def _time(row: Row, time_at: int) -> str:
    """The time of day may have a column of its own."""
    clock = row.cell(time_at + 1)
    return f"{row.cell(time_at)} {clock}" if TIME.fullmatch(clock) else row.cell(time_at)


def _places(names: list[str], headings: list[Heading], options: Options) -> list[int]:
    """The places of the fields that are named one by one, or of the one array that is."""
    arrays: dict[str, list[tuple[int, int]]] = {}
    for place, heading in enumerate(headings):
        if found := _ELEMENT.fullmatch(heading.text[:100]) or _ELEMENT.fullmatch(heading.name[:100]):
            arrays.setdefault(found[1] + (found[3] or ""), []).append((int(found[2]), place))
    if len(names) == 1 and names[0] in arrays:
        return [place for _, place in sorted(arrays[names[0]])]
    places = [[place for place, each in enumerate(headings) if name in (each.text, each.name)] for name in names]
    places = [
        exact or [place for place, each in enumerate(headings) if each.is_called(name)]
        for name, exact in zip(names, places, strict=True)
    ]
    if names and all(len(found) == 1 for found in places):
        return [found[0] for found in places]
    units = {name: headings[members[0][1]].unit or "" for name, members in arrays.items()}
    fitting = [name for name in arrays if is_unit_of(options.quantity, units[name])]
    known = listed(fitting or arrays or [each.text for each in headings])
    if names:
        lost = next(name for name, found in zip(names, places, strict=True) if len(found) != 1)
        raise InputError(f"{lost[:60]!r} is not the name of one field or array; there are {known}")
    raise InputError(
        f"give as column the array that holds the {options.quantity} across the wall, of {known}; "
        "or list its fields as columns"
    )


def _depths(count: int, options: Options) -> Column:
    if options.depths is None:
        raise InputError(
            f"a logger does not know its sensors' depths: give depths, one for each of the {count}, in their order. "
            "They are taken as the tops of their segments, unless depth_at says otherwise"
        )
    depths = np.asarray(options.depths)
    if depths.shape != (count,):
        raise InputError(f"there are {count} sensors, but {depths.size} depths")
    return Column("depths", options.depth_unit or options.length_unit, depths)
