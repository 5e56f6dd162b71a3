"""From the positions that a file lists to depths below the head, and surveys side by side at those depths."""

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress.inverse._model.readings import MAX_SURVEYS, MAX_VALUES
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import BY_CELLS, Column, Survey, Vertical


def side_by_side(surveys: list[Survey], columns: list[Floats], shared: bool) -> tuple[Floats, Floats]:
    """Every position, and the columns by position and survey. Surveys that share positions keep the file's order."""
    if shared:
        return surveys[0].depth.values, np.column_stack(columns)
    positions = np.unique(np.concatenate([survey.depth.values for survey in surveys]))
    if len(surveys) > MAX_SURVEYS or len(surveys) * len(positions) > MAX_VALUES:
        raise InputError(f"the file passes a limit: {MAX_SURVEYS} surveys, {MAX_VALUES} values in all")
    table = np.full((len(positions), len(surveys)), np.nan)
    for number, (survey, column) in enumerate(zip(surveys, columns, strict=True)):
        rows = np.searchsorted(positions, survey.depth.values)
        counts = np.bincount(rows)
        if counts.max() > 1:
            raise InputError(
                f"the survey {survey.name[:60]!r} lists the depth {positions[counts.argmax()]:g} more than once: "
                "remove the repeat, or give each survey its own date and time. " + BY_CELLS
            )
        table[rows, number] = column
    return positions, table


def below_head(positions: Floats, first: Column, vertical: Vertical, options: Options) -> Floats:
    """The depths, in the file's unit. `first` has the positions of one survey, in the file's order."""
    falls = first.values[0] > first.values[-1]
    crosses_zero = positions.min() < 0 < positions.max()
    if vertical == "depth" and falls and crosses_zero:
        vertical = "either"
    if options.top_elevation is not None:
        if vertical == "depth" and options.depth_column is None:
            raise InputError(f"top_elevation is for elevations, but {first.name!r} holds depths: leave it out")
        return _from_elevations(positions, options.top_elevation)
    if vertical != "depth" and not options.is_depth:
        _doubt(positions, first.name, vertical, falls, is_named=options.depth_column is not None)
    return np.abs(positions) if positions.max() <= 0 else positions


def _from_elevations(elevations: Floats, top: float) -> Floats:
    depth = np.round(top - elevations, 9) + 0.0  # so that the head is not a rounding error off the wall
    if depth.min() < 0:
        raise InputError(
            f"the elevation {elevations.max():g} is above top_elevation, {top:g}, which is in the file's unit: "
            "correct it, or remove the rows above the wall"
        )
    return depth


def _doubt(positions: Floats, name: str, vertical: Vertical, falls: bool, is_named: bool) -> None:
    """Refuse positions that are or may well be elevations, and warn of those that only might be."""
    low = positions.min()
    high = positions.max()
    starts_near_zero = 0 <= low <= high - low
    cure = "give top_elevation, the elevation of the wall's head"
    if vertical == "elevation" and not (is_named and starts_near_zero and not falls):
        raise InputError(f"{name!r} holds elevations, by its heading: {cure}; or is_depth, if the heading is wrong")
    if vertical != "elevation" and (high == 0 or (low == 0 and not falls)):
        return
    doubt = f"{name!r}, from {low:g} to {high:g}, may hold elevations: if so, {cure}; if depths, give is_depth"
    if low < 0 or (vertical == "either" and ((falls and low > 0) or not starts_near_zero)):
        raise InputError(doubt)
    if falls or vertical != "unsaid":
        warn(f"{doubt}. They are taken as depths")


def step_edges(depth: Floats, depth_at: str) -> Floats:
    """The top of each step, and the bottom of the last, from ascending depths. An end step is as long as the next."""
    if len(depth) < 2:
        raise InputError("steps need two or more depths")
    extended = np.concatenate([[2 * depth[0] - depth[1]], depth, [2 * depth[-1] - depth[-2]]])
    if depth_at == "middle":
        return np.asarray((extended[:-1] + extended[1:]) / 2)
    return extended[1:] if depth_at == "top" else extended[:-1]


def at_tops(depth: Floats, depth_at: str) -> Floats:
    """The depth of the top of each step, to which the sum of the steps from there down belongs."""
    if depth_at == "top":
        return depth
    ascending, places = np.unique(depth, return_inverse=True)
    tops = step_edges(ascending, depth_at)[places]
    tops[np.abs(tops) < 1e-9 * np.ptp(depth)] = 0
    if tops.min() < 0:
        raise InputError(f"the depth {depth.min():g} cannot be the {depth_at} of its step, which would begin above 0")
    return tops


def even_step(depth: Floats, stated: float | None) -> float:
    """The one interval between ascending depths. A lost row would leave its step out of every sum above it."""
    steps = np.diff(depth)
    if not len(steps):
        raise InputError("increments need two or more depths")
    step = float(np.median(steps)) if stated is None else stated
    uneven = (np.abs(steps - step) > 0.03 * step) | (steps == 0)  # as 2 ft does, when rounded in metres
    if uneven.any():
        at = uneven.argmax()
        raise InputError(
            f"the depths {depth[at]:g} and {depth[at + 1]:g} are not one interval ({step:g}) apart, so the steps "
            "cannot be added up: remove a repeated row, or add a lost one with NaN for its readings"
        )
    return float(steps.mean())
