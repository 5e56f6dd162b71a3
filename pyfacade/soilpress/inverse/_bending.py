"""How far a fitted wall has bent and cracked, and the doubts that follow from its stiffness."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from soilpress._shared.checks import Floats, Mask
from soilpress._shared.errors import SMALL_STRAIN, warn, warn_of_large
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit
from soilpress.inverse._estimation.tuning import LEAST_UNLOADING
from soilpress.inverse._estimation.wall.wall_fit import Estimate, Rows, WallFit, deviations_for
from soilpress.inverse._key_figures import DETERMINED
from soilpress.inverse._model.readings import Readings
from soilpress.inverse._model.surveys import in_surveys
from soilpress.inverse._model.wall import cracking_sections, uncracked_stiffness

Spans: TypeAlias = tuple[tuple[float, float], ...]

CRACKING_STRAIN = 1e-4
"""Concrete's tensile strength over its modulus."""
USUAL_HALF_THICKNESS = 1 / 50
"""Of a wall's length. The square of that half thickness is about EI / GA."""
_POINTS = 481


class Bending(NamedTuple):
    """Each has a value for each survey."""

    largest_curvature: Floats
    cracked: list[Spans]
    plain_strain: Floats
    """The largest strain at the face of a section that has a plain EI: a rough one, if no gauge gives its offset."""
    unloaded: Mask
    """Whether the peak moment is in doubt, because a cracked length has been unloaded."""


def bending_of(fit: WallFit, readings: Sequence[Readings], names: Sequence[str]) -> Bending:
    """Return the bending, and warn of what the wall's model cannot follow."""
    wall = fit.built.walls[0]
    depth = np.union1d(np.linspace(0, wall.length, _POINTS), fit.built.breaks)
    moment = fit.value(Rows("moment", depth))
    curvature = np.abs(fit.value(Rows("curvature", depth)))
    is_plain = np.ones(len(depth), bool)
    is_cracked = np.zeros(moment.shape, bool)
    past_end = np.zeros(moment.shape, bool)
    for section, within in cracking_sections(wall, depth):
        is_plain &= ~within
        is_cracked[within] = _is_outside(moment[within], *section._cracking_moments())
        past_end[within] = _is_outside(moment[within], *section._points()[1, [0, -1]])
    may_be_unloaded = is_cracked[:, :-1].any() and not fit.built.remembers
    if fit.built.remembers:
        is_cracked[:, fit.built.order] = np.logical_or.accumulate(is_cracked[:, fit.built.order], axis=1)
    _warn_of_large_deflection(fit)
    _warn_past_the_curve(past_end, depth, names)
    _warn_of_single_faces(is_cracked, readings)

    offsets = [abs(each.offset) for each in readings if each.offset]
    half_thickness = max(offsets, default=USUAL_HALF_THICKNESS * wall.length)
    return Bending(
        largest_curvature=curvature.max(axis=0),
        cracked=[_spans(depth, column) if column.any() else () for column in is_cracked.T],
        plain_strain=half_thickness * curvature[is_plain].max(axis=0, initial=0),
        unloaded=_warn_of_unloading(fit, depth, names) if may_be_unloaded else np.zeros(len(names), bool),
    )


def moved_by_shear(fit: WallFit, fits: Sequence[SurveyFit], readings: Sequence[Readings], names: Sequence[str]) -> Mask:
    """By prop and survey: whether a usual shear stiffness would move a force out of a band that is fairly narrow."""
    wall = fit.built.walls[0]
    low, high = fit.band(fit.at_props)
    at_risk = fit.built.in_place & ((high - low) / 2 <= 2 * DETERMINED * np.abs(low + high) / 2)
    feels_shear = any(each.kind in ("deflection", "slope") for each in readings)
    if wall.shear_stiffness or not feels_shear or not at_risk.any():
        return np.zeros(low.shape, bool)
    usual = uncracked_stiffness(wall)[:, 1].min() / (USUAL_HALF_THICKNESS * wall.length) ** 2
    forces = Estimate.redrawn(fits, fit.built.changed(shear_stiffness=usual)).value(fit.at_props)
    slack = 1e-9 * np.abs(forces)  # a force that is given has no band
    moved: Mask = at_risk & ((forces < low - slack) | (forces > high + slack))
    if moved.any():
        prop, survey = np.argwhere(moved)[-1]
        warn(
            f"the force of {fit.as_built.drawn.label(prop)} is not determined{in_surveys(moved[prop], names)}: it is "
            f"{fit.value(fit.at_props)[prop, survey]:.4g}, but would be {forces[prop, survey]:.4g} if the wall had a "
            f"usual shear_stiffness of {usual:.2g}. Give its own, or a very large one if the deflections omit shear"
        )
    return moved


def _warn_of_large_deflection(fit: WallFit) -> None:
    length = fit.built.wall.length
    deflection = fit.value(Rows("deflection", np.linspace(0, length, 21)))
    share = np.ptp(deflection, axis=0).max() / length
    if share > SMALL_STRAIN:
        warn_of_large(f"the wall deflects by {share:.0%} of its length")


def _warn_past_the_curve(past_end: Mask, depth: Floats, names: Sequence[str]) -> None:
    if past_end.any():
        surveys = in_surveys(np.asarray(past_end.any(axis=0)), names)
        warn(
            f"the moment passes the end of the section's curve {_between(past_end, depth)}{surveys}. "
            "The curve goes on at its last slope: give more of it"
        )


def _between(marks: Mask, depth: Floats) -> str:
    depths = depth[marks.any(axis=1)]
    return f"between the depths {depths[0]:.3g} and {depths[-1]:.3g}"


def _warn_of_unloading(fit: WallFit, depth: Floats, names: Sequence[str]) -> Mask:
    """Warn where a cracked section's curvature has clearly fallen. Return the surveys whose peak moment that spoils.

    Such a section keeps its cracks, so its moment is at most that on the secant from its largest curvature.
    """
    rows = Rows("curvature", depth)
    curvature = fit.value(rows)
    reach = deviations_for(0.95) * fit.deviations(rows)[0]
    moment = fit.value(Rows("moment", depth))
    on_secant = moment.copy()
    for sign in (1, -1):
        earlier = np.maximum.accumulate(sign * curvature - reach, axis=1)
        has_fallen = (sign * curvature > 0) & (sign * curvature + reach < earlier)
        for section, within in cracking_sections(fit.built.walls[0], depth):
            fallen = has_fallen & within[:, None]
            on_secant[fallen] = section.moment(sign * earlier[fallen]) * np.abs(curvature[fallen]) / earlier[fallen]
    peak = np.abs(moment).max(axis=0)
    unloaded = np.abs(moment) - np.abs(on_secant) > LEAST_UNLOADING * peak
    if unloaded.any():
        surveys = in_surveys(np.asarray(unloaded.any(axis=0)), names)
        warn(
            f"the wall had cracked {_between(unloaded, depth)}, and its curvature there has since fallen{surveys}. "
            "It was taken as a first loading, so the moment there is too large: give the wall stages"
        )
    return np.asarray(peak - np.abs(on_secant).max(axis=0) > LEAST_UNLOADING * peak)


def _warn_of_single_faces(is_cracked: Mask, sets: Sequence[Readings]) -> None:
    for number, readings in enumerate(sets):
        if readings.kind == "strain" and readings.opposite is None and is_cracked.any():
            warn(
                f"readings[{number}] (strain) is of one face, but the wall has cracked, so its neutral axis has moved. "
                "The curvature is too large on the face in tension, and too small on the other: give opposite"
            )


def _is_outside(values: Floats, low: float, high: float) -> Mask:
    return (values < low) | (values > high)


def _spans(depth: Floats, is_within: Mask) -> Spans:
    """Return the top and the bottom of each run of depths."""
    changes = np.flatnonzero(np.diff(is_within, prepend=False, append=False))
    return tuple(zip(depth[changes[::2]].tolist(), depth[changes[1::2] - 1].tolist(), strict=True))
