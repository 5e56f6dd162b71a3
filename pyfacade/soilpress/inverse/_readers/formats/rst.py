"""RST's digital inclinometer: lines of a key and its value, then faces that are lengths over the interval."""

import numpy as np

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.tables import Grid, Row
from soilpress.inverse._readers.formats.faces import survey_of
from soilpress.inverse._readers.numbers import setting
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Record
from soilpress.inverse._readers.tables.meanings import face_of


def recognises(grid: Grid) -> bool:
    return any(" ".join(row.cells).lower().startswith("rst digital inclinometer") for row in grid.rows[:5])


def read(grid: Grid, options: Options) -> Record:
    rows = grid.rows
    start = next((at for at, row in enumerate(rows) if row.cell(0).lower() == "depth" and face_of(row.cell(1))), None)
    if start is None:
        raise InputError("the RST file has no row of headings, such as Depth,Face A+,Face A-")
    keys = {row.cell(0).lower(): row for row in rows[:start]}

    def value(key: str, place: int = 1) -> str:
        return keys.get(key, Row(0, [])).cell(place)

    date_key = next((key for key in keys if key.startswith("reading date")), "reading date")
    name = f"{value(date_key)} {value(date_key, 2)}".strip()
    units = value("depth units") or None, value("reading units") or None
    survey = survey_of(name, rows[start].cells, rows[start + 1 :], grid.delimiter, options, *units)
    foot = max(abs(setting(value("depth", place)) or 0) for place in (1, 2))
    if np.abs(survey.depth.values).max() < 0.999 * foot:
        raise InputError(f"the survey says that it goes down to {foot:g}, but its rows do not: is it cut short?")
    if setting(value("offset correction")):
        warn("the file's Offset Correction is not applied: the faces are read as they stand")
    day_first = True if "d/m" in date_key else False if "m/d" in date_key else None
    interval = abs(setting(value("interval")) or 0) or None
    return Record("RST", [survey], "faces", casing=value("borehole"), interval=interval, day_first=day_first)
