"""The checks of what the user stated: the conditions at the ends, and the depths of the props."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import warn
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.as_built import AsBuilt, search
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.gauges import Gauges, Mask, in_surveys
from soilpress.inverse._estimation.likelihood import MOST_READINGS, Likelihood, clearest_fits
from soilpress.inverse._estimation.structure import Assumption
from soilpress.inverse._estimation.survey_fit import SurveyFit
from soilpress.inverse._model.wall import MAX_MOVING_PROPS, Wall, props_of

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


def warn_of_misplaced_props(drawn: Wall, wall: Wall, sets: Sequence[Gauges], fits: Sequence[SurveyFit]) -> bool:
    """Name each prop that fits far better at another depth than it has on the `wall`. Return whether any does.

    The `fits` are those of the sets, and serve again if they are of one survey.
    """
    if not 0 < len(wall.props) <= MAX_MOVING_PROPS:
        return False
    loose = [replace(prop, depth_error=tuning.TRIAL_DEPTH_ERROR * wall.length) for prop in props_of(wall)]
    before = AsBuilt.as_drawn(replace(wall, props=loose, stiffness_error=0))
    given = before.centre[1:]
    is_one_survey = len(fits) == 1 == len(fits[0].surveys) and len(fits[0].residuals.values) <= MOST_READINGS
    likelihoods: Sequence[Likelihood] = list(
        map(Likelihood, fits if is_one_survey else clearest_fits(Beam(wall), sets))
    )

    def log_odds(depths: Floats, others: Floats) -> Floats:
        trials = np.vstack([depths, others])
        total = sum((each.log_likelihood(np.ones(len(trials)), trials) for each in likelihoods), np.zeros(len(trials)))
        return np.asarray(total[0] - total[1:])

    nearby = np.clip(before.centre + np.vstack([step * before.axes for step in _FIRST_STEPS]), *before.limits())
    if log_odds(given, nearby[:, 1:]).min() > -tuning.FIRST_LOG_ODDS:
        return False
    found, likelihoods = search(before, sets, likelihoods)
    depths = found.centre[1:]
    one_put_back = np.where(np.eye(len(depths)), given, depths)
    is_misplaced = log_odds(depths, one_put_back) > tuning.LEAST_LOG_ODDS
    is_misplaced &= np.abs(depths - given) > tuning.LEAST_MOVE * wall.length
    moves = [
        f"props[{number}] is given at {props_of(drawn)[number].depth:g} but fits at {depths[number]:.4g}"
        for number in np.flatnonzero(is_misplaced)
    ]
    if moves:
        warn(
            f"{'; '.join(moves)}. A misplaced prop spoils the pressure and the props' forces: "
            "check its depth, or give it a depth_error that reaches so far"
        )
    return bool(moves)
