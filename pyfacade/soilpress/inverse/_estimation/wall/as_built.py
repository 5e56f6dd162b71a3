"""The wall as it was built: the factor on its EI and the depths of its props, as far as the readings tell them."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit
from soilpress.inverse._estimation.wall.beam import Beam
from soilpress.inverse._estimation.wall.likelihood import Likelihood, clearest_fits
from soilpress.inverse._estimation.wall.peak import normal_fit
from soilpress.inverse._model.construction import Construction

_MOST_ROUNDS = 4


class AsBuilt(NamedTuple):
    """A normal distribution, cut off at limits, of the factor on EI followed by each prop's depth."""

    drawn: Construction
    centre: Floats
    axes: Floats
    """Each row is one standard deviation in an independent direction. Only the first can change EI."""

    @classmethod
    def as_drawn(cls, drawn: Construction, errors: Sequence[float] = ()) -> "AsBuilt":
        """What the user says before the readings are seen, unless other `errors` are given."""
        errors = errors or [drawn.wall.stiffness_error, *(prop.depth_error for prop in drawn.props)]
        return cls(
            drawn, np.array([1.0, *(prop.depth for prop in drawn.props)]), np.diag(errors)[np.flatnonzero(errors)]
        )

    @property
    def deviation(self) -> Floats:
        return np.asarray(np.linalg.norm(self.axes, axis=0))

    def may_be_told_by(self, sets: Sequence[Gauges]) -> bool:
        """Whether anything in doubt changes these readings' evidence. EI does so only between forces and movements."""
        has_known_force = any(prop.force is not None for _, prop, _ in self.drawn.placements())
        has_known_force |= any(wall.loads or wall.head_moment or wall.toe_moment for wall in self.drawn.walls)
        read_force = [each.reads_force for each in sets]
        tells_stiffness = (has_known_force or any(read_force)) and not all(read_force)
        return bool(self.axes[:, 0 if tells_stiffness else 1 :].any())

    def given(self, likelihoods: Sequence[Likelihood], factor: float = 1) -> "AsBuilt":
        """This distribution, once the readings are seen. They were fitted on a wall with this `factor` on its EI."""
        low, high = self.drawn.limits()

        def log_density(deviations: Floats) -> Floats:
            values = np.clip(self.centre + deviations @ self.axes, low, high)
            of_readings = sum(each.log_likelihood(values[:, 0] / factor, values[:, 1:]) for each in likelihoods)
            return np.asarray(of_readings - (deviations**2).sum(axis=1) / 2)

        point, covariance = normal_fit(log_density, len(self.axes))
        centre = np.clip(self.centre + point @ self.axes, low, high)
        return AsBuilt(self.drawn, centre, np.linalg.cholesky(covariance).T @ self.axes)

    def band(self, deviations: float) -> Floats:
        """The low and high ends (rows) for each value."""
        reach = deviations * self.deviation
        return np.clip([self.centre - reach, self.centre + reach], *self.drawn.limits())

    def built(self, shift: Floats | float = 0) -> Construction:
        """The likeliest wall, or one shifted from it."""
        values = np.clip(self.centre + shift, *self.drawn.limits())
        return self.drawn.as_built(values[0], values[1:])


def beams_of(construction: Construction, fits: Sequence[SurveyFit] = ()) -> list[Beam]:
    """Return each survey's beam. If there are `fits`, it is linearised as in those, and has the same cracks."""
    by_stage = {each: Beam(construction.walls[each], construction.numbers[each]) for each in set(construction.stages)}
    about = {survey: cast(Beam, fit.models.structure).linearisation for fit in fits for survey in fit.surveys}
    return [by_stage[stage].linearised(about.get(survey)) for survey, stage in enumerate(construction.stages)]


def search(
    before: AsBuilt, sets: Sequence[Gauges], fits: Sequence[SurveyFit], likelihoods: Sequence[Likelihood] = ()
) -> tuple[AsBuilt, Sequence[Likelihood]]:
    """Return the wall as built, and the likelihoods that it was found from. Those of the drawing may be given.

    A kink at a misplaced prop is first taken for errors or pressure, so the wall is fitted again where it was found.
    """
    found = before
    for attempt in range(_MOST_ROUNDS):
        if attempt or not likelihoods:
            likelihoods = [Likelihood(fit) for fit in clearest_fits(beams_of(found.built(), fits), sets)]
        last, found = found, before.given(likelihoods, found.centre[0])
        if (np.abs(found.centre - last.centre) <= found.deviation).all():
            break
    return found, likelihoods
