"""Luna's ODiSI: lines of key and value, the gauges' places along the fibre, then a row of strains for each time."""

import re

import numpy as np

from soilpress._shared.checks import LARGEST, Floats
from soilpress._shared.errors import InputError
from soilpress._shared.files.tables import Grid, Row
from soilpress._shared.numerics.parallel import progress
from soilpress.inverse._readers.numbers import numbers_in
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey

_FIRST_GAUGE = 3  # after a row's name, its type and its quantity


def recognises(grid: Grid) -> bool:
    is_keyed = any(row.cell(0).endswith(":") and row.cell(1).lower().startswith("odisi") for row in grid.rows[:60])
    return is_keyed and not any(row.cell(0).lower().startswith("depth") for row in grid.rows[:60])


def read(grid: Grid, options: Options) -> Record:
    keys = {row.cell(0).lower().rstrip(":"): row.cell(1) for row in grid.rows if row.cell(0).endswith(":")}
    axes = [row for row in grid.rows if row.cell(0).lower() == "x-axis"]
    if len(axes) != 1:
        raise InputError("an ODiSI file must have one row x-axis, of the gauges' places")
    if options.kind != "strain":
        raise InputError(f"a fibre reads strain: give that as kind, not {options.kind}")
    axis = axes[0]
    places = [place for place in range(_FIRST_GAUGE, len(axis.cells)) if axis.cells[place]]
    body = [row for row in grid.rows if row.line > axis.line and row.cell(0).lower() != "tare"]
    body = [row for row in body if not _is_quality(row.cells)]
    width = max(places, default=0) + 1
    for row in body:
        cells = len(row.cells) + len(grid.numbers.get(row.line, ()))
        if row.cell(1).lower() != "measurement" or cells < width or _overruns(row, grid, width):
            raise InputError(f"line {row.line}: a row must be a measurement, with the {width} cells of x-axis")
    as_text = [axis, *(row for row in body if row.line not in grid.numbers)]
    numbers = numbers_in(as_text, places, ["x-axis"] * len(places), grid.delimiter, options.decimal)
    if not places or np.isnan(numbers[0]).any():
        raise InputError(f"line {axis.line}: a gauge's place is missing")
    along, gauges = np.unique(numbers[0], return_index=True)  # named gauges and segments may overlap
    strains = {row.line: values[gauges] for row, values in zip(as_text, numbers, strict=True)}
    columns = np.array(places)[gauges] - _FIRST_GAUGE
    strains |= {row.line: grid.numbers[row.line][columns] for row in body if row.line in grid.numbers}
    depth = Column("x-axis", keys.get("x-axis units") or None, along)
    unit = keys.get("units") or None
    surveys = [Survey(row.cell(0), depth, Column("strain", unit, strains[row.line])) for row in body]
    return Record("Luna ODiSI", surveys, casing=keys.get("sensor name", ""))


def scans_in(lines: list[str], options: Options) -> dict[int, Floats]:
    """Take the strains out of each scan that holds nothing but plain numbers, and return them by line.

    A file may have millions, which would be slow to read cell by cell.
    """
    head = [Row(number, line[:200].split("\t")) for number, line in enumerate(lines[:60])]
    if any(options.cells) or options.depth_step or not recognises(Grid(head, "\t")):
        return {}
    found = {}
    with progress("reading", len(lines)) as advance:
        for number, line in enumerate(lines, 1):
            *labels, strains = line.rstrip("\t").split("\t", _FIRST_GAUGE)
            if _is_quality(labels):
                lines[number - 1] = ""
            is_scan = len(labels) == _FIRST_GAUGE and labels[1] == "measurement" and not _is_quality(labels)
            if is_scan and (values := _plain_numbers(strains, options.decimal)) is not None:
                found[number] = np.append(values, [np.nan] * (len(line) - len(line.rstrip("\t"))))
                lines[number - 1] = "\t".join(labels)
            advance()
    return found


def _is_quality(cells: list[str]) -> bool:
    """Whether the row holds a scan's quality factors, which it may say as its type or as its quantity."""
    return any("quality" in cell.lower() for cell in cells[1:_FIRST_GAUGE])


def _plain_numbers(text: str, decimal: str | None) -> Floats | None:
    if "," in text or decimal == ",":
        if "." in text or decimal == "." or (decimal is None and re.search(r",\d{3}", text)):
            return None  # a mark may be one of thousands
        text = text.replace(",", ".")
    try:
        values = np.loadtxt([text], delimiter="\t", comments=None, ndmin=1)
    except ValueError:
        return None
    return None if (np.abs(values) > LARGEST).any() else values


def _overruns(row: Row, grid: Grid, width: int) -> bool:
    beyond = grid.numbers.get(row.line, np.zeros(0))[width - _FIRST_GAUGE :]
    return any(row.cells[width:]) or not np.isnan(beyond).all()
