"""The few figures by which a wall is judged, each with its band, and whether the readings determine it."""

import numpy as np

from soilpress._shared.checks import Floats, Mask
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress._shared.results.notebook import Table, stacked
from soilpress._shared.results.result import Result, record
from soilpress.inverse._estimation.tuning import MODEL_ERROR, NEAR_JUMP, PEAK_REACH, PEAK_REACH_AT_JUMP
from soilpress.inverse._estimation.wall.beam import Beam
from soilpress.inverse._estimation.wall.wall_fit import Rows, WallFit, deviations_for, widening

DETERMINED = 0.25  # of a figure's size: the most that its band may reach to either side
_DEPTH_SCALE = 0.2  # of the wall's length: what counts as the size of a depth
_POINTS = 241


@record
class KeyFigure(Result):
    """A figure with its 95 % band. Each field has a value for each survey, if there are several."""

    value: Floats
    low: Floats
    high: Floats
    determined: Mask
    """Whether the band reaches no more than a quarter of the value to either side; for a depth, 5 % of the wall.

    It is false, as is `rough`, in a survey that the model does not fit, since the band then means nothing."""
    rough: Mask
    """Whether it is wider than that, but less than four times as wide: the readings tell the sign and the order."""

    def _table(self) -> Table:
        return {name: np.atleast_1d(values) for name, values in vars(self).items()}


@record
class KeyFigures(Result):
    """The moment and the deflection are those of the largest size, with their signs."""

    peak_moment: KeyFigure
    peak_moment_depth: KeyFigure
    largest_deflection: KeyFigure
    prop_forces: tuple[KeyFigure, ...]

    def _table(self) -> Table:
        figures = {name: figure for name, figure in vars(self).items() if isinstance(figure, KeyFigure)}
        figures |= {f"prop_forces[{number}]": figure for number, figure in enumerate(self.prop_forces)}
        return stacked("figure", figures, [figure._table() for figure in figures.values()])


@one_blas_thread()
def key_figures(fit: WallFit, misfit: Mask, moved_by_shear: Mask, surveys: slice | int) -> KeyFigures:
    """Nothing is determined in a survey with a `misfit`, nor is a force that is `moved_by_shear`.

    `surveys` picks from the axis of surveys.
    """

    def judged(figure: Floats, size: Floats | float, doubted: Mask = misfit) -> KeyFigure:
        value, low, high = figure
        half_width = (high - low) / 2
        determined = ~doubted & (half_width <= DETERMINED * size)
        rough = ~doubted & ~determined & (half_width < size)
        return KeyFigure(value[surveys], low[surveys], high[surveys], determined[surveys], rough[surveys])

    def judged_by_size(figure: Floats, doubted: Mask = misfit) -> KeyFigure:
        return judged(figure, np.abs(figure[0]), doubted)

    moment, depth, deflection = fit.by_stage(_peaks)
    forces = np.stack([fit.value(fit.at_props), *fit.band(fit.at_props)], axis=1)
    doubted = (misfit | moved_by_shear) & fit.built.in_place
    return KeyFigures(
        peak_moment=judged_by_size(moment),
        peak_moment_depth=judged(depth, size=_DEPTH_SCALE * fit.built.wall.length),
        largest_deflection=judged_by_size(deflection),
        prop_forces=tuple(map(judged_by_size, forces, doubted)),
    )


def _peaks(fit: WallFit, beam: Beam) -> Floats:
    """Return the peak moment, its depth and the largest deflection in one stage: each a value, a low and a high."""
    wall = beam.wall
    corners = [*(prop.depth for prop in beam.props), *np.reshape(wall.loads, (-1, 2))[:, 0]]
    depth = np.union1d(np.linspace(0, wall.length, _POINTS), corners)
    moment = fit.value(Rows("moment", depth))
    in_shape, by_stiffness = fit.deviations(Rows("moment", depth))
    from_jump = np.abs(depth[:, None] - np.ravel(wall.jumps)).min(axis=1, keepdims=True, initial=np.inf)
    outward = np.where(from_jump < NEAR_JUMP * wall.length, PEAK_REACH_AT_JUMP, PEAK_REACH)
    deflection = Rows("deflection", depth)
    of_moment = _peak(moment, in_shape, by_stiffness, outward, MODEL_ERROR)
    of_deflection = _peak(fit.value(deflection), *fit.deviations(deflection), PEAK_REACH)
    return np.array([of_moment, _peak_depth(depth, moment, in_shape), of_deflection])


def verdict(determined: bool, rough: bool) -> str:
    if determined:
        return "determined"
    return "only roughly determined" if rough else "not determined"


def _at_peak(values: Floats, profile: Floats) -> Floats:
    """The values where each survey's profile is largest in size."""
    peak = np.abs(profile).argmax(axis=0)
    return np.asarray(values[peak, np.arange(len(peak))])


def _peak(
    profile: Floats, in_shape: Floats, by_stiffness: Floats, outward: Floats | float, floor: float = 0
) -> tuple[Floats, Floats, Floats]:
    """The value of the largest size, and its band, which reaches as far out as the band at any depth does.

    The deviations are those of `WallFit.deviations`, and at least a share `floor` of the profile. The outer end
    is so many of them `outward`, each widened as a force's is.
    """

    def reach(deviations: Floats | float) -> Floats:
        total = np.hypot(deviations * in_shape, deviations_for(0.95) * by_stiffness)
        return np.asarray(np.maximum(total, deviations_for(0.95) * floor * np.abs(profile)))

    value = _at_peak(profile, profile)
    inner = (np.sign(value) * profile - reach(deviations_for(0.95))).max(axis=0)
    outer = (np.abs(profile) + reach(outward * widening(in_shape, np.abs(value)))).max(axis=0)
    return value, np.where(value < 0, -outer, inner), np.where(value < 0, -inner, outer)


def _peak_depth(depth: Floats, profile: Floats, deviation: Floats) -> tuple[Floats, Floats, Floats]:
    """The depth of the peak, and the range of those at which the profile may be as large, out to the next point."""
    size = np.abs(profile)
    shortfall = size.max(axis=0) - size
    may_be_peak = shortfall <= deviations_for(0.95) * np.hypot(deviation, _at_peak(deviation, profile))
    spacing = depth[-1] / (_POINTS - 1)
    low = depth[may_be_peak.argmax(axis=0)] - spacing
    high = depth[::-1][may_be_peak[::-1].argmax(axis=0)] + spacing
    return depth[size.argmax(axis=0)], np.maximum(low, 0), np.minimum(high, depth[-1])
