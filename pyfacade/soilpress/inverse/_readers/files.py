"""Readings from a user's file."""

import math
from collections.abc import Sequence, Sized

from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.text import name_of
from soilpress._shared.results.result import FilePath
from soilpress.inverse._model.readings import ERRORS, KINDS, Origin, Readings
from soilpress.inverse._readers.loading import Loaded, load
from soilpress.inverse._readers.options import Options


def read_readings(
    file: FilePath,
    kind: str,
    length_unit: str,
    force_unit: str | None = None,
    *,
    unit: str | None = None,
    depth_unit: str | None = None,
    column: str | None = None,
    columns: Sequence[str] | None = None,
    opposite_columns: Sequence[str] | None = None,
    depth_column: str | None = None,
    depth_cells: str | None = None,
    depth_step: float | None = None,
    value_cells: str | Sequence[str] | None = None,
    name_cells: str | Sequence[str] | None = None,
    depth_at: str = "top",
    top_elevation: float | None = None,
    stick_up: float | None = None,
    is_depth: bool | None = None,
    depths: ArrayLike | None = None,
    fibre_ends: ArrayLike | None = None,
    opposite_ends: ArrayLike | None = None,
    baseline: FilePath | bool | None = None,
    increments: bool | None = None,
    probe_constant: float | None = None,
    axis: str | None = None,
    casing: str | None = None,
    day_first: bool | None = None,
    order: str | None = None,
    missing: ArrayLike | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    hidden: str | None = None,
    noise: ArrayLike | None = None,
    offset: float | None = None,
    errors: str = "independent",
) -> Readings:
    """Read a table, a workbook, or a probe's or logger's own file, and convert it to `length_unit` and `force_unit`.

    The format is recognised by its content, and the surveys come back by date. A file that leaves something in doubt
    raises an `InputError` that names the keyword to give. The result's `source` says what was read.

    - `depth_cells`, `value_cells`, `name_cells`: ranges such as "C6:C17", which reach any table, whatever is around it.
    - `depth_step`: the spacing of values that have no depths beside them, in `depth_unit` or else `length_unit`.
    - `depth_at`: where in its step each depth is listed: "top", "middle" or "bottom". Depths come back as the tops.
    - `unit`, `depth_unit`: for a file that gives none. `noise` and `offset` are in the case's units.
    - `column` or `columns`: the headings to read; `opposite_columns`: the other face's strains for each.
    - `depth_column`: the heading of the positions. They are elevations if there is a `top_elevation`, that of the
      wall's head in the file's unit, and depths if `is_depth`.
    - `stick_up`: how far a casing's top, from which its depths run, stands above the wall's head, in `length_unit`.
    - `depths`: those of a logger's sensors; `fibre_ends`: how far along a fibre the head and the toe are;
      `opposite_ends`: the same for its leg on the other face.
    - `baseline`: the zero survey, as a file, or a survey or sheet of this file; False if a logger has subtracted it.
    - `increments`: whether the values are steps, to add up from the toe.
    - `probe_constant`: the probe's reading for a sine of 1; `axis`, `casing`: which to read, of several.
    - `order`: of the surveys, "date" or "file". It is the date unless `columns` lists them, but then a prop's list of
      forces brings a warning if sorting has moved a survey.
    - `day_first`: for dates such as 1/2/2025; `missing`: the numbers that mark a gap, in place of the usual ones.
    - `sheet`, `decimal`, `encoding`: how the file was saved.
    - `hidden`: whether to "read" or "skip" a sheet's hidden rows and columns. By default they are read, with a warning.
    - `errors`: of values that are read as they stand. Steps that are added up here always get "accumulating".
    """
    options = Options(
        check.choice("kind", kind, KINDS),
        length_unit,
        force_unit,
        unit=unit,
        depth_unit=depth_unit,
        column=column,
        columns=columns,
        opposite_columns=opposite_columns,
        depth_column=depth_column,
        depth_cells=depth_cells,
        depth_step=depth_step,
        value_cells=value_cells,
        name_cells=name_cells,
        depth_at=depth_at,
        top_elevation=top_elevation,
        stick_up=stick_up,
        is_depth=is_depth,
        depths=depths,
        fibre_ends=fibre_ends,
        opposite_ends=opposite_ends,
        baseline=baseline,
        increments=increments,
        probe_constant=probe_constant,
        axis=axis,
        casing=casing,
        day_first=day_first,
        order=order,
        missing=missing,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        hidden=hidden,
    )
    loaded = load(file, options)
    profiles = loaded.profiles
    check.choice("errors", errors, ERRORS)
    if profiles.depths_moved and isinstance(noise, Sized):
        warn("the file's depths were sorted from the head down, and the list of noise is taken in that order")
    pooled_noise = None
    if noise is None and loaded.noise is not None:
        pooled_noise = loaded.noise
        noise = [pooled_noise] * len(profiles.depth)
    try:
        return Readings(
            kind,
            profiles.depth,
            _squeezed(profiles.values),
            noise,
            offset=offset,
            opposite=None if profiles.opposite is None else _squeezed(profiles.opposite),
            errors="accumulating" if profiles.are_steps else errors,
            names=profiles.names,
            source=loaded.source,
            _origin=_origin(loaded, pooled_noise, options.day_first),
        )
    except InputError as error:
        raise InputError(f"{name_of(file)}: {error}") from None


def _origin(loaded: Loaded, pooled_noise: float | None, day_first: bool | None) -> Origin:
    profiles = loaded.profiles
    levels = zip(profiles.names, profiles.noise.tolist(), strict=True)
    return Origin(
        profiles.unit,
        loaded.names_in_file,
        checksum_noise=tuple((name, level) for name, level in levels if not math.isnan(level)),
        pooled_noise=pooled_noise,
        baseline=None if profiles.baseline is None else (profiles.depth, profiles.baseline),
        day_first=profiles.record.day_first if day_first is None else day_first,
    )


def _squeezed(surveys: Floats) -> Floats:
    """A column for each survey, or a plain vector if there is only one."""
    return surveys[:, 0] if surveys.shape[1] == 1 else surveys
