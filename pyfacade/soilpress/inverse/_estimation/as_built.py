"""The wall as it was built: the factor on its EI and the depths of its props, as far as the readings tell them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.beam import Beam
from soilpress.inverse._estimation.gauges import Gauges
from soilpress.inverse._estimation.likelihood import Likelihood, clearest_fits
from soilpress.inverse._estimation.peak import normal_fit
from soilpress.inverse._model.wall import NEAREST, Wall, props_of, stiffened, supported_ends

_MOST_ROUNDS = 4
_LEAST_FACTOR = 0.1
_MOST_OF_GAP = 0.45  # how far a prop may go towards the next support, which may be coming to meet it


class AsBuilt(NamedTuple):
    """A normal distribution, cut off at limits, of the factor on EI followed by each prop's depth."""

    drawn: Wall
    centre: Floats
    axes: Floats
    """Each row is one standard deviation in an independent direction. Only the first can change EI."""

    @classmethod
    def as_drawn(cls, wall: Wall) -> "AsBuilt":
        """What the user says, before the readings are seen."""
        props = props_of(wall)
        errors = np.array([wall.stiffness_error, *(prop.depth_error for prop in props)])
        return cls(wall, np.array([1.0, *(prop.depth for prop in props)]), np.diag(errors)[errors > 0])

    @property
    def deviation(self) -> Floats:
        return np.asarray(np.linalg.norm(self.axes, axis=0))

    def may_be_told_by(self, sets: Sequence[Gauges]) -> bool:
        """Whether anything in doubt changes these readings' evidence. EI does so only between forces and movements."""
        wall = self.drawn
        has_known_force = any(prop.force is not None for prop in props_of(wall))
        has_known_force |= bool(wall.loads or wall.head_moment or wall.toe_moment)
        read_force = [each.reads_force for each in sets]
        tells_stiffness = (has_known_force or any(read_force)) and not all(read_force)
        return bool(self.axes[:, 0 if tells_stiffness else 1 :].any())

    def given(self, likelihoods: Sequence[Likelihood], factor: float = 1) -> "AsBuilt":
        """This distribution, once the readings are seen. They were fitted on a wall with this `factor` on its EI."""
        low, high = self.limits()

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
        return np.clip([self.centre - reach, self.centre + reach], *self.limits())

    def limits(self) -> tuple[Floats, Floats]:
        """Props stay on the wall, and apart from the other supports whose forces are solved for."""
        wall = self.drawn
        props = props_of(wall)
        supports = [prop.depth for prop in props if prop.force is None or prop.noise is not None]
        supports += supported_ends(wall)
        low, high = [_LEAST_FACTOR], [np.inf]
        for prop in props:
            reaches = [prop.depth + _MOST_OF_GAP * (other - prop.depth) for other in supports]
            low.append(max((depth for depth in reaches if depth < prop.depth), default=0))
            high.append(min((depth for depth in reaches if depth > prop.depth), default=wall.length))
        return np.array(low), np.array(high)

    def wall(self, shift: Floats | float = 0) -> Wall:
        """The likeliest wall, or one shifted from it."""
        factor, *depths = np.clip(self.centre + shift, *self.limits())
        props = []
        for prop, depth in zip(props_of(self.drawn), depths, strict=True):
            # Props may share a depth, but not nearly share it.
            has_moved = abs(depth - prop.depth) > 2 * NEAREST * self.drawn.length
            props.append(replace(prop, depth=depth) if has_moved else prop)
        return replace(stiffened(self.drawn, factor), props=props)


def search(
    before: AsBuilt, sets: Sequence[Gauges], likelihoods: Sequence[Likelihood] = ()
) -> tuple[AsBuilt, Sequence[Likelihood]]:
    """Return the wall as built, and the likelihoods that it was found from. Those of the drawing may be given.

    A kink at a misplaced prop is first taken for errors or pressure, so the wall is fitted again where it was found.
    """
    found = before
    for attempt in range(_MOST_ROUNDS):
        if attempt or not likelihoods:
            likelihoods = [Likelihood(fit) for fit in clearest_fits(Beam(found.wall()), sets)]
        last, found = found, before.given(likelihoods, found.centre[0])
        if (np.abs(found.centre - last.centre) <= found.deviation).all():
            break
    return found, likelihoods
