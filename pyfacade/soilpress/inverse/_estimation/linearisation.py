"""A wall that cracks or has an axial load, made linear about a fit: equations 2 and 16 of docs/inverse-method.md."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from soilpress import _core
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress.inverse._estimation import tuning
from soilpress.inverse._estimation.posterior import Posterior
from soilpress.inverse._model.section import Section
from soilpress.inverse._model.wall import Wall, breaks_of, sections_of, uncracked_stiffness

_SLICES = 300
_DEVIATES = np.linspace(-2.5, 2.5, 15)  # at which a curve is sampled, in deviations of the moment


class Linearisation(NamedTuple):
    """Each section is replaced by its tangent at one moment, and the axial load acts on a known sway."""

    wall: Wall
    edges: Floats
    """Of the slices, over which slopes and deflections are summed."""
    moment: Floats
    """In the middle of each slice."""
    spread: Floats
    """Its standard deviation, over which the curve is averaged."""
    sway: Floats
    """At each edge: the deflection, less the head's."""

    @classmethod
    def at_rest(cls, wall: Wall) -> "Linearisation":
        edges = np.union1d(np.linspace(0, wall.length, _SLICES + 1), breaks_of(wall))
        return cls(
            wall, edges, moment=np.zeros(len(edges) - 1), spread=np.zeros(len(edges) - 1), sway=np.zeros(len(edges))
        )

    @property
    def middles(self) -> Floats:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def toward(
        self, rows_at: Callable[[str, Floats], Floats], fit: Posterior, share: float
    ) -> tuple["Linearisation", float]:
        """Move to a fit's moment and sway.

        Also return how far its moment was off, beyond what is lost in its band, over the peak moment.
        """
        state = fit.mean[:, 0]
        moment_rows = rows_at("moment", self.middles)
        moment = moment_rows @ state
        spread = np.sqrt(fit.variance(moment_rows)[:, 0])
        added, offset = self._flexibility_and_offset(self.middles)
        sway = self.sway
        if self.wall.axial_load:
            deflection = rows_at("deflection", self.edges) @ state
            sway = deflection - deflection[0]
            if np.abs(sway).max() > 10 * self.wall.length:
                raise InputError("the sway under axial_load grows without bound: check its units, and the stiffness")

        miss = np.abs(self.wall.axial_load * (sway - self.sway))[1:]
        for section, within in cracking_sections(self.wall, self.middles):
            curvature = (1 / section.stiffness + added[within]) * moment[within] + offset[within]
            on_curve, flexibility = _tangent(section, moment[within], spread[within])
            miss[within] += np.abs(on_curve - curvature) / np.maximum(
                flexibility, 1 / section.stiffness + added[within]
            )
            # From a stiff stretch the moment overshoots, so it goes no further than the curvature would take it.
            start = self.moment[within]
            reach = np.abs(section.moment(curvature) - start) + spread[within]
            moment[within] = np.clip(moment[within], start - reach, start + reach)
        miss -= tuning.SETTLED_IN_BAND * spread
        moved = self._replace(
            moment=self.moment + share * (moment - self.moment),
            spread=self.spread + share * (spread - self.spread),
            sway=self.sway + share * (sway - self.sway),
        )
        return moved, float(miss.max() / (np.abs(moment).max() or 1))

    def by_cracking(self, quantity: str, depth: Floats, moment_rows: Callable[[Floats], Floats]) -> Floats:
        """Return what the tangents add to a movement of the uncracked wall, for the moments of some loads (columns)."""
        return self._summed(quantity, depth, lambda z: self._flexibility_and_offset(z)[0][:, None] * moment_rows(z))

    def known(self, quantity: str, depth: Floats) -> Floats:
        """Return what the tangents' offsets and the axial load add to a quantity, whatever the other loads."""

        def moment(z: Floats) -> Floats:
            return -self.wall.axial_load * np.interp(z, self.edges, self.sway)

        def curvature(z: Floats) -> Floats:
            tops, stiffness = uncracked_stiffness(self.wall).T
            added, offset = self._flexibility_and_offset(z)
            flexibility = added + 1 / stiffness[tops.searchsorted(z, side="right") - 1]
            return np.asarray(offset + flexibility * moment(z))[:, None]

        if quantity in ("moment", "shear"):
            return moment(depth) * (quantity == "moment")
        return self._summed(quantity, depth, curvature)[:, 0]

    def _flexibility_and_offset(self, depth: Floats) -> Floats:
        """The curvature is that of the uncracked wall, plus the first row times the moment, plus the second."""
        moment = np.interp(depth, self.middles, self.moment)
        spread = np.interp(depth, self.middles, self.spread)
        found = np.zeros((2, len(depth)))
        for section, within in cracking_sections(self.wall, depth):
            curvature, flexibility = _tangent(section, moment[within], spread[within])
            found[:, within] = flexibility - 1 / section.stiffness, curvature - flexibility * moment[within]
        return found

    def _summed(self, quantity: str, depth: Floats, curvature_rows: Callable[[Floats], Floats]) -> Floats:
        """Return the curvature, rotation or deflection that some added curvature gives, with the head at rest."""
        if quantity == "curvature":
            return curvature_rows(depth)
        return np.asarray(_core.sum_slices(depth, quantity != "deflection", self.edges, curvature_rows(self.middles)))


def _tangent(section: Section, moment: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """Return the curvature and the flexibility of the line that best fits a curve, over each slice's likely moments.

    The bare tangent would jump at each corner of the curve, and on a flat stretch would seem to fix the moment.
    """
    spread = spread + 1e-6 * np.asarray(section.curve)[0, 1]
    weights = np.exp(-(_DEVIATES**2) / 2)
    curvatures = section.curvature(moment + np.outer(_DEVIATES, spread))
    return weights @ curvatures / weights.sum(), weights * _DEVIATES @ curvatures / (weights @ _DEVIATES**2 * spread)


def cracking_sections(wall: Wall, depth: Floats) -> Iterator[tuple[Section, np.ndarray]]:
    """Yield each `Section` of the wall, and which of the depths it holds."""
    sections = sections_of(wall)
    which = np.searchsorted([top for top, _ in sections], depth, side="right") - 1
    for number, (_, section) in enumerate(sections):
        if isinstance(section, Section):
            yield section, which == number
