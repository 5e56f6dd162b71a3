"""Tables under headings: wide, with a column for each survey, or long, with a row for each survey and depth."""

import re

import numpy as np

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.tables import Grid, Row, looks_numeric
from soilpress.inverse._readers.numbers import is_gap, numbers_in, unit_shown
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey, listed
from soilpress.inverse._readers.tables.columns import choose
from soilpress.inverse._readers.tables.headings import Table, find_table, heading_along_fibre, names_positions
from soilpress.inverse._readers.tables.long_tables import one_casing, rows_by_survey, warn_of_labels
from soilpress.inverse._readers.tables.meanings import face_of


def read(grid: Grid, options: Options) -> Record:
    rows = _with_marks_joined(grid.rows) if grid.delimiter == " " else grid.rows
    depth_column = options.depth_column
    if depth_column is None and options.fibre_ends is not None and not names_positions(rows):
        depth_column = heading_along_fibre(rows)
    table = find_table(rows, depth_column, options.top_elevation is not None)
    _doubt_comment(table, options)
    table = table._replace(body=[_filled_out(row, table, grid.delimiter) for row in table.body])
    table, casing, casing_keys = one_casing(table, options.casing)
    rows_of, survey_keys = rows_by_survey(table, grid.day_zero)
    keys = {table.depth_at, *table.repeats, *casing_keys, *survey_keys}
    if options.casing is None:
        warn_of_labels(table, rows_of, keys)
    choice = choose(table, keys, options, is_long=len(rows_of) > 1)
    if len(choice.picks) > 1:
        if len(rows_of) > 1:
            raise InputError("the table has rows for each survey, so it has one column of readings: name it as column")
        rows_of = {}

    picked = [place for pick in choice.picks for place in (pick.front, pick.back) if place is not None]
    columns = columns_of(table, [table.depth_at, *picked], grid.delimiter, options, choice.are_faces)
    has_depth = np.array([not is_gap(cell) for cell in table.cells(table.depth_at)])

    def part(place: int, rows: list[int]) -> Column:
        kept = np.array(rows)[has_depth[rows]]
        return columns[place]._replace(values=columns[place].values[kept])

    surveys = []
    for name, its_rows in (rows_of or {"": list(range(len(table.body)))}).items():
        depth = part(table.depth_at, its_rows)
        if len(np.unique(depth.values)) <= len(depth.values) / 2 and not rows_of:
            warn("most depths are listed more than once: if the table holds several surveys, add a column of dates")
        for pick in choice.picks:
            back = None if pick.back is None else part(pick.back, its_rows)
            surveys.append(Survey(name or pick.name, depth, part(pick.front, its_rows), back))
    return Record(
        "long table" if rows_of else "table",
        surveys,
        "faces" if choice.are_faces else "reduced",
        table.vertical,
        casing,
        headed=not rows_of,
        left_out=choice.left_out,
    )


def columns_of(table: Table, places: list[int], delimiter: str, options: Options, are_faces: bool) -> dict[int, Column]:
    """The numbers at these places, of which the first is that of the depths."""
    names = [table.headings[place].name for place in places]
    units = [table.headings[place].unit for place in places]
    if not options.unit:
        units[1:] = [unit or unit_shown(table.body, [place]) for place, unit in zip(places[1:], units[1:], strict=True)]
    known = [units[0], *(unit or options.unit for unit in units[1:])]
    values = numbers_in(table.body, places, names, delimiter, options.decimal, known)
    lost = np.isnan(values[:, 0]) & ~np.isnan(values).all(axis=1)
    if lost.any():
        raise InputError(f"line {table.body[lost.argmax()].line}: the depth is missing")
    columns = {}
    for place, name, unit, column in zip(places, names, units, values.T, strict=True):
        if are_faces and (face := face_of(name)):
            unit = face.unit if unit in (None, "counts", "digits") else unit
        columns[place] = Column(name, unit, column)
    return columns


def _with_marks_joined(rows: list[Row]) -> list[Row]:
    """Between blanks, the # before a line of headings looks like one more, unless the last row has no cell for it."""
    return [
        Row(row.line, [f"#{row.cells[1]}", *row.cells[2:]])
        if row.cells[0] == "#" and len(row.cells) == len(rows[-1].cells) + 1
        else row
        for row in rows
    ]


def _doubt_comment(table: Table, options: Options) -> None:
    """Headings after a # that name no depth. With `depth_unit`, releases took the first column for it."""
    if table.comment is None:
        return
    doubt = f"line {table.comment.line}: none of {listed(table.comment.cells)} says depth: name one as depth_column"
    if options.depth_unit is None:
        raise InputError(doubt)
    warn(f"{doubt}. The first is taken as the depth, and each of the others as a survey")


def _filled_out(row: Row, table: Table, delimiter: str) -> Row:
    """The row with a cell under every heading. Between blanks, a short row does not show which cell it lacks."""
    width = len(table.headings)
    missing = width - len(row.cells)
    if any(row.cells[width:]) or (delimiter == " " and missing > 0):
        hint = _cause_of_ragged(row, missing, delimiter)
        raise InputError(f"line {row.line}: {len(row.cells)} cells, where line {table.line} has {width}{hint}")
    return Row(row.line, row.cells + [""] * missing) if missing > 0 else row


def _cause_of_ragged(row: Row, missing: int, delimiter: str) -> str:
    """A likely cause, only if the row bears it out."""
    if delimiter == " " and missing > 0 and all(map(looks_numeric, row.cells)):
        return "; if one is a gap, write NaN there"
    halves = re.findall(r"(?<![\d.])\d+,\d+(?![\d.])", ",".join(row.cells))
    if delimiter == "," and all(row.cells) and len(halves) >= -missing:
        return "; is a decimal comma unquoted?"
    return ""
