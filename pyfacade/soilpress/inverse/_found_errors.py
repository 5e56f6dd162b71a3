"""What surveys showed of their own errors."""

from collections.abc import Sequence

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.errors import warn
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Result, record
from soilpress.inverse._estimation.fit.error_model import MOST_STEPS
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.survey_fit import SurveyFit, by_survey, noise_of
from soilpress.inverse._estimation.wall.wall_fit import deviations_for

_DECISIVE = 0.01  # the chance of white errors below which the other parts are reported


@record
class ProbeErrors(Result):
    """Each field is a length, with a value for each survey if there are several. It is masked where it is not known."""

    white: Floats
    """One standard deviation of a step's independent error, apart from the wild steps."""
    alike: Floats
    """That of the error which neighbouring steps share."""
    checksums: Floats
    """That which the checksums show."""
    depth_slip: Floats
    """How much deeper the probe was than in the baseline. It needs the baseline's own readings."""
    depth_slip_reach: Floats
    """How far the slip's 95 % band reaches to either side."""

    def _table(self) -> Table:
        return {name: np.ma.atleast_1d(values).filled(np.nan) for name, values in vars(self).items()}

    def in_words(self, survey: int, unit: str) -> str:
        """Return what was found in one survey, as sentences."""
        white, alike, checksums, slip, reach = (np.asarray(column)[survey] for column in self._table().values())
        if np.isnan(white):
            return "It has too few steps to show their errors."
        words = f"A step errs by {np.hypot(white, alike):.2g} {unit}".rstrip()
        words += f" ({white:.2g} on its own, {alike:.2g} with its neighbours)"
        words += "." if np.isnan(checksums) else f"; the checksums show {checksums:.2g}."
        if abs(slip) > reach:
            way = "deeper" if slip > 0 else "higher"
            amount = f"{abs(slip):.2g} {unit}".rstrip()
            words += (
                f" The probe was {amount} {way} than in the baseline, give or take {reach:.1g}: that is allowed for."
            )
        elif not np.isnan(slip):
            words += " No slip of the probe's depth shows."
        return words


@record
class GaugeErrors(Result):
    """What a fibre, or a row of gauges, showed. Each error has a value for each survey if there are several.

    The errors are those of the mean over a stretch, and of half the difference of a pair.
    """

    averaged_over: float
    """The length of a stretch, or 0 if each reading stands alone."""
    white: Floats
    """One standard deviation of the independent error, apart from the wild readings."""
    alike: Floats
    """That of the steady error which neighbours share."""
    growing: Floats
    """That of the error which grows with the reading, as at cracks, as a share of the reading."""

    def _table(self) -> Table:
        return {name: np.atleast_1d(getattr(self, name)) for name in ("white", "alike", "growing")}

    def in_words(self, survey: int, unit: str, length_unit: str) -> str:
        """Return what was found in one survey, as sentences."""
        white, alike, growing = (np.asarray(column)[survey] for column in self._table().values())
        words = "A reading"
        if self.averaged_over:
            length = f"{self.averaged_over:.2g} {length_unit}".rstrip()
            words = f"The readings were averaged over stretches of {length}. Such a mean"
        words += f" errs by {white:.2g} {unit}".rstrip() + " on its own"
        if alike > white / 10:
            words += f", by {alike:.2g} with its neighbours"
        if growing > 0.001:
            words += f", and by {100 * growing:.2g} % of itself, as at cracks"
        return words + "."


def gauge_errors(gauges: Gauges, number: int, fits: Sequence[SurveyFit], surveys: slice | int) -> GaugeErrors | None:
    """Return the errors of a set that is no probe's, if it was averaged or its errors are not white."""
    white, alike, growing, chance = _found(number, fits, "white", "correlated", "proportional", "chance_of_white")
    is_white = ~(chance < _DECISIVE)
    if gauges.accumulating or (is_white.all() and not gauges.stretches):
        return None
    found = np.where(is_white, np.outer([1, 0, 0], noise_of(number, fits)), [white, alike, growing])
    stretches = gauges.stretches
    length = float(np.median(np.diff(stretches.depth[stretches.starts]))) if stretches else 0.0
    return GaugeErrors(length, *found[:, surveys])


def probe_errors(gauges: Gauges, number: int, fits: Sequence[SurveyFit], surveys: slice | int) -> ProbeErrors | None:
    """Return the errors that were learnt for a probe's set, if any were. `surveys` picks from their axis."""
    white, alike, slip, deviation = _found(number, fits, "white", "correlated", "slip", "slip_deviation")
    if gauges.checksum_noise is None or np.isnan(white).all():
        return None
    found = white, alike, gauges.checksum_noise, slip, deviations_for(0.95) * deviation
    return ProbeErrors(*(np.ma.masked_invalid(row[surveys]) for row in found))


def warn_of_doubtful_errors(gauges: Gauges, number: int, fits: Sequence[SurveyFit]) -> None:
    if len(gauges.place) > MOST_STEPS and gauges.noise is None:
        warn(f"{gauges.label} has over {MOST_STEPS} steps, so their errors are taken as white: the bands may be narrow")
    white, alike, chance = _found(number, fits, "white", "correlated", "chance_of_white")
    if gauges.quantity == "deflection" and not gauges.accumulating and ((alike > white) & (chance < _DECISIVE)).any():
        warn(
            f"the errors of {gauges.label} are alike from one depth to the next. "
            'If they are an inclinometer\'s, give errors="accumulating", or the bands may be too narrow'
        )


def _found(number: int, fits: Sequence[SurveyFit], *names: str) -> Floats:
    """Return the named fields (rows) of a set's errors in each survey, or NaN where they were not learnt."""

    def of_field(name: str) -> Floats:
        return by_survey(fits, lambda fit: getattr(fit.errors.get(number), name, np.nan))

    return np.array(list(map(of_field, names)))
