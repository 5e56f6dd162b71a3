"""A row for each time, and a column for each sensor: Campbell Scientific's TOA5, and any table that is laid out so."""

import re
from itertools import zip_longest

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.files.dates import TIME, has_date
from soilpress._shared.files.tables import Grid, Row, looks_numeric
from soilpress.inverse._readers.numbers import numbers_in, unit_shown
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey, listed
from soilpress.inverse._readers.tables.headings import Heading, names_positions
from soilpress.inverse._readers.tables.meanings import DATE
from soilpress.inverse._readers.units import is_unit, is_unit_of

# One of an array, as Tilt(3), Tilt_3 or Tilt3_Avg.
_ELEMENT = re.compile(r"(.*?)_?\(?(\d{1,6})\)?(_[A-Za-z]+)?")
# One of an array of several indices, as Tilt(1,3).
_INDEXED = re.compile(r"(.*?)\((\d{1,6}(?:, ?\d{1,6})+)\)(_[A-Za-z]+)?")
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
        unit = next(filter(is_unit, found), None) or (None if options.unit else unit_shown(body, chosen))
        names = [fields.cells[place] for place in chosen]
        units = [unit or options.unit] * len(chosen)
        return unit, numbers_in(body, chosen, names, grid.delimiter, options.decimal, units)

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
    arrays = _arrays(headings)
    if len(names) == 1:
        name = re.sub(r"(?<=\d,)(?=$|_[A-Za-z]+$)", ":)", names[0])  # release 0.2.0 called Tilt(1,:) "Tilt(1,"
        if name in arrays:
            return arrays[name]
    places = [[place for place, each in enumerate(headings) if name in (each.text, each.name)] for name in names]
    places = [
        exact or [place for place, each in enumerate(headings) if each.is_called(name)]
        for name, exact in zip(names, places, strict=True)
    ]
    if names and all(len(found) == 1 for found in places):
        return [found[0] for found in places]
    shortest = {tuple(members): name for name, members in reversed(arrays.items())}
    offered = [name for name, members in arrays.items() if len(members) > 1 and shortest[tuple(members)] == name]
    fitting = [name for name in offered if is_unit_of(options.quantity, headings[arrays[name][0]].unit or "")]
    known = listed(fitting or offered or [each.text for each in headings])
    if names:
        lost = next(name for name, found in zip(names, places, strict=True) if len(found) != 1)
        raise InputError(f"{lost[:60]!r} is not the name of one field or array; there are {known}")
    raise InputError(
        f"give as column the array that holds the {options.quantity} across the wall, of {known}; "
        "or list its fields as columns"
    )


def _arrays(headings: list[Heading]) -> dict[str, list[int]]:
    """The places of each array's fields, in order.

    Of several indices one runs along the sensors, as in "Tilt(1,:)". If no other varies, "Tilt" is name enough.
    """
    whole: dict[str, list[tuple[list[int], int]]] = {}
    slices: dict[str, list[tuple[list[int], int]]] = {}
    for place, heading in enumerate(headings):
        texts = (heading.text[:100], heading.name[:100])
        found = next(filter(None, (form.fullmatch(text) for form in (_INDEXED, _ELEMENT) for text in texts)), None)
        if found is None:
            continue
        stem, numbers, suffix = found.groups("")
        indices = [int(number) for number in numbers.split(",")]
        whole.setdefault(stem + suffix, []).append((indices, place))
        for running in range(len(indices) if len(indices) > 1 else 0):
            section = ",".join(":" if at == running else str(index) for at, index in enumerate(indices))
            slices.setdefault(f"{stem}({section}){suffix}", []).append((indices, place))
    rows = {name: members for name, members in whole.items() if _varying_indices(members) <= 1}
    return {name: [place for _, place in sorted(members)] for name, members in (rows | slices).items()}


def _varying_indices(members: list[tuple[list[int], int]]) -> int:
    return sum(len(set(values)) > 1 for values in zip_longest(*(indices for indices, _ in members)))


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
