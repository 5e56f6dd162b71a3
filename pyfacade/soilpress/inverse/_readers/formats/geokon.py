"""Geokon's .gkn: lines of KEY:value, then faces in counts, the deepest first. It has no unit of depth."""

import re

from soilpress._shared.errors import InputError
from soilpress._shared.files.dates import time_in
from soilpress._shared.files.tables import Grid
from soilpress.inverse._readers.formats.faces import check_count, survey_of
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Record

# The readout's line says whether it shows 2.0 or 2.5 times the sine, to four places and without the point.
_CONSTANTS = {"0": 20_000, "5": 25_000}


def recognises(grid: Grid) -> bool:
    return any(row.cell(0).upper() == "FLEVEL" for row in grid.rows[:30])


def read(grid: Grid, options: Options) -> Record:
    starts = [at for at, row in enumerate(grid.rows) if row.cell(0).upper() == "FLEVEL"]
    if len(starts) > 1:
        raise InputError(f"line {grid.rows[starts[1]].line}: a second survey begins; a Geokon file must hold one")
    start = starts[0]
    lines = [" ".join(row.cells) for row in grid.rows[:start]]
    keys = {key.strip().upper(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    body = grid.rows[start + 1 :]
    if body and "average" in " ".join(body[-1].cells).lower():  # a last line of offsets, which may be counted
        body[-1] = body[-1]._replace(cells=[])
    check_count(body, keys.get("#READINGS", ""))
    name = f"{keys.get('DATE', '')} {keys.get('TIME', '')}".strip()
    survey = survey_of(name, grid.rows[start].cells, body, grid.delimiter, options)
    scale = re.search(r"[; ]2[.,]([05])[; ]+FORMAT", "\n".join(lines), re.IGNORECASE)
    if scale:
        survey = survey._replace(constant=_CONSTANTS[scale[1]])
    day_first = time_in(name, day_first=False) is None  # the readout puts the month first
    return Record("Geokon", [survey], "faces", casing=keys.get("HOLE NO.", ""), day_first=day_first)
