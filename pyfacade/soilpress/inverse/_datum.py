"""What each survey's deflection is measured from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from soilpress._shared.checks import Floats
from soilpress.inverse._estimation.fit.gauges import felt_by, is_surveyed
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit
from soilpress.inverse._model.construction import Construction
from soilpress.inverse._model.readings import Readings
from soilpress.inverse._model.wall import Wall, datums, is_off_wall

_FEWEST_FOR_NOISE = 5


class Datum(NamedTuple):
    held: Sequence[tuple[str, float]]
    """The quantities that are taken as zero because nothing shows them, and their depths."""
    shows_lean: bool
    has_probe: bool
    is_surveyed: bool
    """Whether a deflection was read that does not add up from a probe's foot."""

    @property
    def caveat(self) -> str:
        """The words that a deflection needs, unless it is from the ground at rest."""
        if self.has_probe and not self.is_surveyed:
            return "it is relative to the probe's foot, which may have moved too"
        if self.held and self.is_surveyed:
            return f"it takes the wall to stay in place at the depth {self.held[0][1]:g}"
        return "it leaves out the wall's rigid movement, which no reading shows" if self.held else ""


def datums_of(construction: Construction, fits: Sequence[SurveyFit]) -> tuple[Datum, ...]:
    """Return that of each survey."""
    found: dict[int, Datum] = {}
    for fit in fits:
        sets = fit.models.sets.values()
        felt = felt_by(sets)
        datum = Datum(
            held=datums(construction.wall_of(fit.surveys[0]), felt),
            shows_lean="lean" in felt,
            has_probe=any(each.accumulating for each in sets),
            is_surveyed=is_surveyed(sets),
        )
        found |= dict.fromkeys(fit.surveys.tolist(), datum)
    return tuple(found[survey] for survey in range(len(found)))


def foot_movement(readings: Readings, residuals: Floats, by_survey: Sequence[Datum]) -> Floats:
    """Return what must be added to a probe's readings in each survey, where another set has shown that."""
    if readings.errors != "accumulating":
        return np.zeros(len(by_survey))
    depth = np.where(np.isnan(residuals), -np.inf, np.asarray(readings.depth)[:, None])
    at_lowest = residuals[depth.argmax(axis=0), np.arange(len(by_survey))]
    return np.where([each.is_surveyed for each in by_survey], -np.nan_to_num(at_lowest), 0)


def notes_of_casings(wall: Wall, sets: Sequence[Readings]) -> list[str]:
    """Say which readings were left out for lying off the wall, and where the datum has no known noise."""
    notes = []
    has_probe = any(each.errors == "accumulating" for each in sets)
    for number, readings in enumerate(sets):
        depth = np.asarray(readings.depth)
        off = depth[is_off_wall(wall, depth)]
        if above := int((off < 0).sum()):
            notes.append(f"The casing of readings[{number}] stands above the head: {_left_out(above)}")
        if below := int((off > 0).sum()):
            notes.append(
                f"The casing of readings[{number}] runs to {depth.max():g}, below the toe at {wall.length:g}: "
                f"{_left_out(below)}, but the toe's movement that it shows is kept"
            )
        is_short = readings.kind == "deflection" and readings.errors == "independent" and len(depth) < _FEWEST_FOR_NOISE
        if has_probe and is_short and readings.noise is None:
            notes.append(
                f"The movement of the probe's foot rests on readings[{number}], which is too short to show its noise: "
                "give that, or the deflection's band is a guess"
            )
    return notes


def _left_out(count: int) -> str:
    return f"{count} {'reading there is' if count == 1 else 'readings there are'} left out of the fit"
