"""Luna's ODiSI: lines of key and value, the gauges' places along the fibre, then a row of strains for each time."""

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError
from soilpress._shared.files.tables import Grid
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
    width = max(places, default=0) + 1
    for row in body:
        if row.cell(1).lower() != "measurement" or len(row.cells) < width or any(row.cells[width:]):
            raise InputError(f"line {row.line}: a row must be a measurement, with the {width} cells of x-axis")
    numbers = numbers_in([axis, *body], places, ["x-axis"] * len(places), grid.delimiter, options.decimal)
    if not places or np.isnan(numbers[0]).any():
        raise InputError(f"line {axis.line}: a gauge's place is missing")
    along, gauges = np.unique(numbers[0], return_index=True)  # named gauges and segments may overlap
    if options.fibre_ends is not None:
        head, toe = check.pair("fibre_ends", options.fibre_ends)
        inside = (min(head, toe) <= along) & (along <= max(head, toe))
        if not inside.any():
            raise InputError("no gauge lies between fibre_ends, which are in the file's unit")
        along = np.abs(along[inside] - head)
        gauges = gauges[inside]
    depth = Column("x-axis", keys.get("x-axis units") or None, along)
    unit = keys.get("units") or None
    rows = zip(body, numbers[1:, gauges], strict=True)
    surveys = [Survey(row.cell(0), depth, Column("strain", unit, strains)) for row, strains in rows]
    return Record("Luna ODiSI", surveys, casing=keys.get("sensor name", ""))
