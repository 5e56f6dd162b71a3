"""What a layout of gauges would achieve, by solving surveys simulated for it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import field, replace

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Result, record
from soilpress.inverse._estimation.fit.gauges import Gauges, felt_by
from soilpress.inverse._estimation.fit.prior import CORE, Unknowns
from soilpress.inverse._estimation.fit.survey_fit import fit_surveys
from soilpress.inverse._estimation.wall.as_built import AsBuilt, beams_of
from soilpress.inverse._estimation.wall.beam import QUANTITIES, Beam
from soilpress.inverse._estimation.wall.elements import elements_of
from soilpress.inverse._estimation.wall.likelihood import Likelihood, clearest_fits
from soilpress.inverse._estimation.wall.wall_fit import Rows, WallFit
from soilpress.inverse._estimation.wall.wall_gauges import gauges_of, load_cells
from soilpress.inverse._model.construction import Construction
from soilpress.inverse._model.readings import Readings, checked_sets
from soilpress.inverse._model.wall import Wall, check_on_wall, may_crack, props_of
from soilpress.inverse._results import PROFILES

_TRIALS = 48
_CRACKED_TRIALS = 12
_SEARCHED_TRIALS = 6
_REBALANCINGS = 4


@record
class Plan(Result):
    """How far the 95 % bands would typically reach to either side, for each prop's force and along the wall."""

    prop_half_width: Floats
    _fit: WallFit = field(repr=False)

    def half_width(self, depth: ArrayLike, quantity: str = "pressure") -> Floats:
        """How far the 95 % band would typically reach to either side."""
        depths = check.array("depth", depth)
        check_on_wall(self._fit.built.wall, depths)
        rows = Rows(check.choice("quantity", quantity, QUANTITIES), depths.ravel())
        return _half_width(self._fit, rows).reshape(depths.shape)[()]

    def _table(self) -> Table:
        depth = elements_of(self._fit.built.walls[0]).nodes
        return {"depth": depth, **{f"{name}_half_width": self.half_width(depth, name) for name in PROFILES}}

    def _scalars(self) -> dict[str, object]:
        return {f"prop_half_width[{number}]": width for number, width in enumerate(self.prop_half_width)}


@one_blas_thread()
def plan(wall: Wall, layout: Readings | Iterable[Readings], pressure: float | Callable[[Floats], ArrayLike]) -> Plan:
    """The band that gauges would give: `layout` is `Readings` with a noise and no values.

    The band depends on how large and how rough the pressure is. So `pressure` is the expected one as a function of
    depth, which is adjusted to balance, or else its typical size, for pressures of ordinary roughness.
    The band includes what one survey would leave of the wall's `stiffness_error` and its props' `depth_error`.

    >>> layout = Readings("curvature", depth=range(1, 12), noise=1e-5)
    >>> print(f"{plan(Wall(12, 1e5, props=[2]), layout, pressure=40).half_width(6):.0f}")
    11
    """
    if check.instance("wall", wall, Wall).stages:
        raise InputError(
            "plan is for one state of a wall: give it the props and the dig level of a stage, and no stages"
        )
    trials = _CRACKED_TRIALS if may_crack(wall) or wall.axial_load else _TRIALS
    names = [str(trial) for trial in range(trials)]
    unread = [prop if prop.noise is None else replace(prop, force=0) for prop in props_of(wall)]
    drawn = Construction.of(replace(wall, props=unread), names, [None] * trials)
    beams = beams_of(drawn)
    beam = beams[0]
    layout = checked_sets(layout)
    if any(each.noise is None for each in layout):
        raise InputError("each set of readings in a layout needs its noise")
    rng = np.random.default_rng(0)
    sets = [gauges_of(drawn, each, number) for number, each in enumerate(layout)] + load_cells(drawn)
    felt = felt_by(sets)
    truths = [_loaded(beam, felt, load) for load in _loads(beam.unknowns(felt), beam.nodes, pressure, rng, trials).T]

    def simulated(gauges: Gauges) -> Gauges:
        designs = {loaded: gauges.sampled(loaded.rows) for loaded in dict(truths)}
        exact = np.column_stack([designs[loaded] @ state for loaded, state in truths])
        return gauges._replace(values=np.where(gauges.present[:, None], exact + gauges.errors(rng, trials), np.nan))

    sets = list(map(simulated, sets))
    fit = WallFit.around(
        _remaining_doubt(drawn, beam, sets), fit_surveys(beams, sets, names, drawn.order, in_turn=False)
    )
    return Plan(_half_width(fit, fit.at_props), fit)


def _loaded(beam: Beam, felt: set[str], load: Floats) -> tuple[Beam, Floats]:
    """Return the wall as it cracks under a pressure, and its unknowns. Fixed ends share the load anew each time."""
    for _ in range(_REBALANCINGS):
        unknowns = beam.unknowns(felt)
        state = unknowns.by_condition @ unknowns.targets + unknowns.by_load @ load
        state[-1] = 1
        if (tangents := beam.linearisation) is None:
            break
        beam = beam.linearised(tangents._replace(moment=beam.rows("moment", tangents.middles) @ state))
    return beam, state


def _remaining_doubt(drawn: Construction, beam: Beam, sets: Sequence[Gauges]) -> AsBuilt:
    """The wall as drawn, with the doubt in its stiffness and depths that one survey typically leaves."""
    before = AsBuilt.as_drawn(drawn)
    if not before.may_be_told_by(sets):
        return before
    searched = np.array_split(np.arange(sets[0].values.shape[1]), _SEARCHED_TRIALS)
    trials = [
        before.given([Likelihood(*clearest_fits([beam], [gauges.of_surveys(each[:1]) for gauges in sets]))])
        for each in searched
    ]
    return before._replace(axes=np.median([trial.axes for trial in trials], axis=0))


def _loads(
    unknowns: Unknowns,
    nodes: Floats,
    pressure: float | Callable[[Floats], ArrayLike],
    rng: np.random.Generator,
    trials: int,
) -> Floats:
    """The pressure at the nodes in each trial."""
    totals = unknowns.totals @ unknowns.targets
    if callable(pressure):
        expected = check.broadcast("pressure(depth)", pressure(nodes.copy()), nodes.shape)
        balanced = expected + np.linalg.pinv(unknowns.balance) @ (totals - unknowns.balance @ expected)
        return np.outer(balanced, np.ones(trials))
    size = check.positive("pressure", pressure)
    loads = []
    for root, settled, by_target in map(unknowns.balanced, CORE.tolist()):
        mean = settled @ by_target @ unknowns.targets
        draws = root @ rng.standard_normal((root.shape[1], trials // len(CORE)))
        loads.append(mean[:, None] + size * draws / np.sqrt((draws**2).mean(axis=0)))
    return np.hstack(loads)


def _half_width(fit: WallFit, rows: Rows) -> Floats:
    low, high = fit.band(rows)
    return np.asarray(np.median(high - low, axis=1) / 2)
