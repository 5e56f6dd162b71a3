"""The checks of what the user stated: the conditions at the ends, the depths of the props, and that none is missing."""

from collections.abc import Sequence

import numpy as np
import scipy

from soilpress._shared.checks import Floats, Mask
from soilpress._shared.errors import warn
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.models import Assumption
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit
from soilpress.inverse._estimation.wall.as_built import AsBuilt, beams_of, search
from soilpress.inverse._estimation.wall.beam import Beam
from soilpress.inverse._estimation.wall.elements import boundaries_of
from soilpress.inverse._estimation.wall.likelihood import MOST_READINGS, Likelihood, clearest_fits
from soilpress.inverse._estimation.wall.wall_fit import Rows, WallFit
from soilpress.inverse._model.construction import Construction
from soilpress.inverse._model.surveys import in_surveys
from soilpress.inverse._model.wall import MAX_MOVING_PROPS, Wall

_FIRST_STEPS = np.outer([-1, 1], [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2]).ravel()  # of the trial's error of depth
_FINDINGS = {
    ("fixed", "deflection"): 'has moved. One that sways but cannot turn, as under a pile cap, is "guided"',
    ("fixed", "rotation"): 'has turned. One that stays in place but turns is "pinned", and one held by soil is "free"',
    ("pinned", "deflection"): 'has moved. One that is held only by soil, or by a prop, is "free"',
    ("guided", "rotation"): 'has turned. One that sways and turns is "free"',
    "shear": "carries another force than is given. Check the loads and the stiffness, or give it a prop",
    "moment": 'carries another moment than is given. Give that, or if it cannot turn, make it "guided" or "fixed"',
}


def warn_of_ends(wall: Wall, fits: Sequence[SurveyFit], names: Sequence[str]) -> Mask:
    """Name each end condition that is the likeliest cause of a survey's misfit, and return those surveys."""
    blamed: dict[Assumption, Mask] = {}
    for fit in fits:
        most = np.max([each.surprise for each in fit.departures.values()], axis=0, initial=0)
        for assumption, departure in fit.departures.items():
            alarm = tuning.FALSE_ALARM if assumption[1] in ("shear", "moment") else tuning.END_ALARM
            fails = (departure.chance < alarm) & (departure.surprise == most) & (most > 0.9 * fit.worst.surprise)
            blamed.setdefault(assumption, np.zeros(len(names), bool))[fit.surveys] = fails
    for (end, quantity), surveys in blamed.items():
        if surveys.any():
            kind = getattr(wall, end)
            finding = _FINDINGS.get((kind, quantity)) or _FINDINGS[quantity]
            warn(f'the model does not fit{in_surveys(surveys, names)}: {end} is "{kind}", but the {end} {finding}')
    return np.asarray(np.any([np.zeros(len(names), bool), *blamed.values()], axis=0))


def warn_of_misplaced_props(
    drawn: Construction, built: Construction, sets: Sequence[Gauges], fits: Sequence[SurveyFit], are_of_sets: bool
) -> Mask:
    """Name each prop that fits far better at another depth than it was `built` at. Return the surveys that have one.

    If the `fits` are of these very sets, and of one survey, they serve again.
    """
    length = built.wall.length
    sound = np.zeros(len(built.stages), bool)
    if not 0 < len(built.props) <= MAX_MOVING_PROPS:
        return sound
    before = AsBuilt.as_drawn(built, [0, *[tuning.TRIAL_DEPTH_ERROR * length] * len(built.props)])
    given = before.centre[1:]
    serve = are_of_sets and len(built.stages) == 1 and len(fits[0].residuals.values) <= MOST_READINGS
    clearest = fits if serve else clearest_fits(beams_of(built, fits), sets)
    likelihoods: Sequence[Likelihood] = list(map(Likelihood, clearest))

    def log_odds(depths: Floats, others: Floats) -> Floats:
        trials = np.vstack([depths, others])
        total = sum((each.log_likelihood(np.ones(len(trials)), trials) for each in likelihoods), np.zeros(len(trials)))
        return np.asarray(total[0] - total[1:])

    nearby = np.clip(before.centre + np.vstack([step * before.axes for step in _FIRST_STEPS]), *built.limits())
    if log_odds(given, nearby[:, 1:]).min() > -tuning.FIRST_LOG_ODDS:
        return sound
    found, likelihoods = search(before, sets, fits, likelihoods)
    depths = found.centre[1:]
    one_put_back = np.where(np.eye(len(depths)), given, depths)
    move = np.abs(depths - given)
    jumps = np.concatenate([wall.jumps for wall in built.walls])
    is_at_jump = (np.abs(depths - jumps[:, None]) < move).any(axis=0)
    least_odds = np.where(is_at_jump, tuning.LOG_ODDS_AT_JUMP, tuning.LEAST_LOG_ODDS)
    is_misplaced = (log_odds(depths, one_put_back) > least_odds) & (move > tuning.LEAST_MOVE * length)
    moves = [
        f"{drawn.label(number)} is given at {drawn.props[number].depth:g} but fits at {depths[number]:.4g}"
        for number in np.flatnonzero(is_misplaced).tolist()
    ]
    if moves:
        warn(
            f"{'; '.join(moves)}. A misplaced prop spoils the pressure and the props' forces: "
            "check its depth, or give it a depth_error that reaches so far"
        )
    return np.asarray(built.in_place[is_misplaced].any(axis=0))


def warn_of_spikes(fit: WallFit, names: Sequence[str]) -> Mask:
    """A missing or misplaced force does not spoil the fit: a spike takes its place. Return the surveys with one."""
    depth = fit.by_stage(_spike_depth)
    spiked = ~np.isnan(depth)
    if spiked.any():
        warn(
            f"the pressure has a spike at the depth {depth[spiked][0]:.3g}{in_surveys(spiked, names)}: "
            "the model may not fit, for a prop, load or jump that is missing or misplaced"
        )
    return np.asarray(spiked)


def _spike_depth(fit: WallFit, beam: Beam) -> Floats:
    """NaN if there is none. A reaction that gathers at a boundary is no spike, nor is one that is lost in its band."""
    reach = tuning.SPIKE_REACH
    nodes = beam.nodes
    boundaries = nodes.searchsorted(boundaries_of(beam.wall, nodes))
    pressure = fit.value(Rows("pressure", nodes))
    around = scipy.ndimage.median_filter(pressure, (2 * reach + 1, 1), mode="nearest")
    is_near = (np.abs(np.arange(len(nodes))[:, None] - boundaries) <= 2 * reach).any(axis=1)
    excess = np.abs(pressure - around) * ~is_near[:, None]
    excess *= excess > np.abs(around).max(axis=0)
    if excess.any():
        excess *= excess**2 > fit.estimate.variance(Rows("pressure", nodes))
    return np.where(excess.any(axis=0), nodes[excess.argmax(axis=0)], np.nan)
