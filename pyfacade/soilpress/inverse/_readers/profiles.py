"""From a file's common table to profiles: by date, at depths below the head, with gaps, and in the case's units."""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.dates import written
from soilpress.inverse._readers import dates, fibres, probe
from soilpress.inverse._readers.depths import below_head, even_step, side_by_side, step_edges
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey
from soilpress.inverse._readers.units import is_per_width, is_unit_of

# What loggers and databases write for a reading that they lack.
_NINES = (999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999, 9999999)
_SIZES = (*_NINES, 6999, 7999, 8888, 32767, 32768, 2**31 - 1, 2**31)
_MARKS = (-99, -99.9, -99.99, *_SIZES, *(-size for size in _SIZES))


class Profiles(NamedTuple):
    record: Record
    kind: str
    names: list[str]
    times: list[datetime | None]
    """None where a name has no date, or leaves it in doubt."""
    places: list[int]
    """Of each survey in the file."""
    depth: Floats
    depths_moved: bool
    """Whether the depths are in another order than the file's."""
    values: Floats
    """By depth and survey."""
    opposite: Floats | None
    noise: Floats
    """Of each survey's steps, or NaN where no checksums show it."""
    are_steps: bool
    """Whether the values are increments, which the deflection sums from the toe up."""
    unit: str
    """As the file has it."""
    checksums: Floats | None = None
    """The sum of a probe's faces, by depth and survey."""
    baseline: Floats | None = None
    """The steps of the zero survey, once they have been subtracted."""

    def only(self, surveys: list[int]) -> "Profiles":
        return self._replace(
            names=[self.names[each] for each in surveys],
            times=[self.times[each] for each in surveys],
            places=[self.places[each] for each in surveys],
            values=self.values[:, surveys],
            opposite=None if self.opposite is None else self.opposite[:, surveys],
            noise=self.noise[surveys],
            checksums=None if self.checksums is None else self.checksums[:, surveys],
        )


def profiles_of(record: Record, options: Options) -> Profiles:
    surveys, times, places = _in_order(record, options)
    are_faces = record.form == "faces"
    are_steps = are_faces or bool(options.increments)
    if are_faces and options.quantity != "deflection":
        raise InputError(f"a probe's faces are reduced to deflection: give that as kind, not {options.quantity}")
    if len({survey.depth.unit for survey in surveys}) > 1:
        raise InputError("the surveys have their depths in different units")

    first = surveys[0].depth
    shared = all(survey.depth is first for survey in surveys) and (record.headed or len(surveys) > 1)
    positions, front = side_by_side(surveys, [_with_gaps(each.front, options, are_faces) for each in surveys], shared)
    backs = [_with_gaps(survey.back, options, are_faces) for survey in surveys if survey.back]
    back = side_by_side(surveys, backs, shared)[1] if backs else None
    depth_factor = _factor(first, "depth", options, "depth_unit")
    listed = first.values
    if options.fibre_ends is None:
        depth = below_head(positions, first, record.vertical, options) * depth_factor
    else:
        gauges, from_head = fibres.on_wall(positions, options)
        if options.opposite_ends is not None:
            back = fibres.opposite_leg(positions, front, from_head, options)
        elif back is not None:
            back = back[gauges]
        listed = positions = positions[gauges]
        front = front[gauges]
        depth = from_head * depth_factor
    if are_steps or not record.headed or options.fibre_ends is not None:
        order = np.argsort(depth, kind="stable")
        positions = positions[order]
        depth = depth[order]
        front = front[order]
        back = None if back is None else back[order]

    noise = np.full(len(surveys), np.nan)
    checksums = None
    if are_faces and back is not None:
        checksums = front + back
        step = even_step(depth, None if record.interval is None else record.interval * depth_factor)
        for number, survey in enumerate(surveys):
            factor = _face_factor(survey, step, options)
            tilt, scatter = probe.reduce_faces(front[:, number], back[:, number], depth, survey.name)
            front[:, number] = tilt * factor
            noise[number] = scatter * factor
            checksums[:, number] *= factor
            probe.check_tilt(front[:, number] / step, survey.name)
        back = None
    elif are_steps:
        front = _as_steps(front, surveys, depth, record, options)
    else:
        front = front * [_factor(survey.front, options.quantity, options) for survey in surveys]
        if back is not None:
            back = back * [_factor(survey.back or survey.front, options.quantity, options) for survey in surveys]
    if options.quantity == "moment" and len({is_per_width(_unit_of(each, options)) for each in surveys}) > 1:
        raise InputError("some moments are per length of wall and some are not: give them all one kind of unit")
    names = [survey.name for survey in surveys]
    unit = ", ".join(dict.fromkeys(_unit_of(survey, options) for survey in surveys))
    moved = len(positions) == len(listed) and bool((positions != listed).any())
    return Profiles(
        record, options.quantity, names, times, places, depth, moved, front, back, noise, are_steps, unit, checksums
    )


def _in_order(record: Record, options: Options) -> tuple[list[Survey], list[datetime | None], list[int]]:
    """The surveys by date, with their times and their places in the file. Listed columns stay in that order."""
    surveys = record.surveys
    if not surveys or not all(len(survey.depth.values) for survey in surveys):
        raise InputError("there are no readings in it, or none in one of its surveys")
    is_plain = record.headed and record.form == "reduced"  # so that no survey need be known as the earliest
    is_listed = record.headed and bool(options.named) and options.order is None
    is_unnamed = bool(options.cells.values) and not options.cells.names
    if is_listed or is_unnamed or (is_plain and options.order == "file"):
        return surveys, [None] * len(surveys), list(range(len(surveys)))
    day_first = record.day_first if options.day_first is None else options.day_first
    may_stay = is_plain and options.order is None
    times, certain = dates.calendar([survey.name for survey in surveys], day_first, may_stay)
    if record.headed and not any(times):
        dates.warn_if_backward([survey.name for survey in surveys])
    if record.headed and options.order != "file":
        dates.warn_of_serials([survey.name for survey in surveys], record.day_zero)
    places = []
    kept: list[Survey] = []
    kept_times = []
    for index in dates.by_date(times):
        survey = surveys[index]
        time = times[index] if certain else None
        if time and not record.headed:
            survey = survey._replace(name=written(time))
        if kept and kept[-1].name == survey.name:
            if record.headed:
                warn(f"two columns are headed {survey.name!r}: both are taken as surveys")
            elif np.array_equal(kept[-1].front.values, survey.front.values, equal_nan=True):
                continue  # as when a logger is collected twice
            else:
                raise InputError(f"two different surveys are dated {survey.name[:60]!r}: remove one, or redate it")
        kept.append(survey)
        kept_times.append(time)
        places.append(index)
    return kept, kept_times, places


def _with_gaps(column: Column, options: Options, has_checksum: bool) -> Floats:
    """The values, with NaN for a mark such as -9999. Among readings of its own size it may be one of them."""
    values = column.values
    if options.missing is not None:
        return np.where(np.isin(values, np.asarray(options.missing)), np.nan, values)
    marked = np.isin(values, _MARKS)
    if not marked.any():
        return values
    largest = np.abs(np.nan_to_num(values[~marked])).max(initial=0)
    gaps = marked & (np.abs(values) > 2 * largest)
    doubted = values[marked & ~gaps & (np.abs(values) > 100)]
    if doubted.size and not has_checksum:
        warn(f"{doubted[0]:g} under {column.name!r} is taken as a reading: if it marks a gap, give it as missing")
    return np.where(gaps, np.nan, values)


def _factor(column: Column, kind: str, options: Options, keyword: str = "unit") -> float:
    """The factor to the case's units, from the file's unit or the one that `keyword` states."""
    stated = getattr(options, keyword)
    factors = [options.units.factor(kind, unit) for unit in (column.unit, stated) if unit]
    if not factors:
        raise InputError(f"the column {column.name!r} has no known unit: put one in its heading, or give {keyword}")
    if not np.isclose(factors[0], factors[-1], atol=0):
        raise InputError(f"the column {column.name!r} is in {column.unit}, but {keyword} is {stated!r}")
    return factors[0]


def _step_factor(column: Column, lengths: Floats | float, options: Options) -> Floats | float:
    """The factor that gives a step's sideways offset, from that offset or from its tilt."""
    if is_unit_of("slope", column.unit or options.unit or ""):
        return _factor(column, "slope", options) * lengths
    return _factor(column, "deflection", options)


def _as_steps(values: Floats, surveys: list[Survey], depth: Floats, record: Record, options: Options) -> Floats:
    lengths: Floats | float
    if record.form == "logged" and len(depth) > 1:  # a string's segments may differ
        lengths = np.diff(step_edges(depth, options.depth_at))
    else:
        lengths = even_step(depth, None)
    columns = zip(values.T, surveys, strict=True)
    return np.column_stack([column * _step_factor(survey.front, lengths, options) for column, survey in columns])


def _face_factor(survey: Survey, step: float, options: Options) -> float:
    if survey.back and survey.back.unit != survey.front.unit:
        raise InputError(f"the faces {survey.front.name!r} and {survey.back.name!r} must have the same unit")
    if survey.constant and options.probe_constant and survey.constant != options.probe_constant:
        raise InputError(
            f"the probe's constant is {survey.constant:g}, but probe_constant is {options.probe_constant:g}"
        )
    if survey.front.unit:
        return float(_step_factor(survey.front, step, options))
    constant = survey.constant or options.probe_constant
    if constant:
        return step / check.positive("the probe's constant", constant)
    cure = "give probe_constant, the reading for a sine of 1 (such as 20000 or 25000)"
    if not np.nan_to_num(survey.front.values % 1).any():
        raise InputError(f"the faces are whole numbers, so they are the probe's counts: {cure}")
    if not options.unit:
        raise InputError(f"the faces have no known unit: if they are counts, {cure}; if lengths, give unit")
    return float(_step_factor(survey.front, step, options))


def _unit_of(survey: Survey, options: Options) -> str:
    constant = survey.constant or options.probe_constant
    return survey.front.unit or (f"{constant:g} sin" if constant else options.unit or "")
