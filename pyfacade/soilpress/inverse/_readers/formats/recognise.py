"""Which format a file is in, by its content."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.tables import Grid, grid_of
from soilpress._shared.files.text import name_of, read_bytes, xml_text
from soilpress._shared.results.result import FilePath
from soilpress.inverse._readers.formats import (
    cells,
    geokon,
    logger,
    luna,
    one_column,
    rst,
    sisgeo,
    soil_instruments,
    table,
)
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import BY_CELLS, Record

# The keywords that only some formats have a use for.
_PROBE = ("probe_constant", "axis")
_FIBRE = ("fibre_ends", "opposite_ends")
_LOGGER = ("column", "columns", "opposite_columns", "increments")
_CELLS = (*_PROBE, "increments", "top_elevation", "is_depth", *_FIBRE)
_TABLE = (*_CELLS, *_LOGGER, "depth_column", "casing")
_PARTICULAR = (*_TABLE, "depths")


class _Format(NamedTuple):
    read: Callable[[Grid, Options], Record]
    keywords: tuple[str, ...]
    usual_kind: str = "deflection"
    is_free: bool = False
    """Whether it has no maker's layout, so that a refusal names the way in that always works."""


def _format_of(grid: Grid, options: Options) -> _Format:
    usual_kind = "deflection" if options.fibre_ends is None else "strain"
    if options.cells.depth:
        return _Format(cells.read, _CELLS, usual_kind)
    if options.depth_step is not None or one_column.recognises(grid):
        return _Format(one_column.read, _CELLS, usual_kind)
    for maker in (rst, soil_instruments, geokon):
        if maker.recognises(grid):
            return _Format(maker.read, _PROBE)
    if luna.recognises(grid):
        return _Format(luna.read, _FIBRE, "strain")
    if logger.recognises(grid, options):
        return _Format(logger.read, (*_LOGGER, "depths"), is_free=not logger.is_toa5(grid))
    return _Format(table.read, _TABLE, usual_kind, is_free=True)


def _read_grid(grid: Grid, found: _Format, options: Options) -> Record:
    try:
        return found.read(grid, options)._replace(sheets=grid.sheets, day_zero=grid.day_zero)
    except InputError as error:
        raise InputError(f"{error}. {BY_CELLS}" if found.is_free else str(error)) from None


def read_record(file: FilePath, options: Options, is_baseline: bool) -> tuple[Record, Options]:
    """The file's common table, and the options with their kind filled in. A baseline may ignore some of them."""
    data = read_bytes(file)
    wanted = [each for ranges in options.cells for each in ranges]
    content = xml_text(data, file, options.encoding) or grid_of(
        data, file, options.sheet, options.encoding, wanted, partial(luna.scans_in, options=options), options.hidden
    )
    try:
        if isinstance(content, str):
            record = sisgeo.read(content, options)
            keywords: tuple[str, ...] = _PROBE
        else:
            found = _format_of(content, options)
            options = replace(options, kind=options.kind or found.usual_kind)
            record = _read_grid(content, found, options)
            keywords = found.keywords
            for doubt in content.doubts:
                warn(f"{name_of(file)}: {doubt}")
        unused = [name for name in _PARTICULAR if name not in keywords and getattr(options, name) is not None]
        if options.probe_constant and record.form != "faces":
            unused.append("probe_constant")
        if unused and not is_baseline:
            raise InputError(f"{unused[0]} does not apply to this file ({record.format}): leave it out")
    except InputError as error:
        raise InputError(f"{name_of(file)}: {error}") from None
    surveys = [survey._replace(name=survey.name or Path(name_of(file)).stem) for survey in record.surveys]
    return record._replace(surveys=surveys), options
