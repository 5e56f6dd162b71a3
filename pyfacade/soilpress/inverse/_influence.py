"""The same estimator for any structure, from its calibrated influence matrix, as Khafagy (1979) intended."""

from collections.abc import Collection

import numpy as np
import scipy
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Mask
from soilpress._shared.errors import InputError, warn
from soilpress._shared.numerics.blas_threads import one_blas_thread
from soilpress._shared.results.notebook import Table, stacked
from soilpress._shared.results.result import Result, record
from soilpress.inverse._estimation.fit.doubts import find_suspects, warn_of_misfit
from soilpress.inverse._estimation.fit.gauges import Gauges
from soilpress.inverse._estimation.fit.models import Structure
from soilpress.inverse._estimation.fit.prior import Prior, Priors, Unknowns
from soilpress.inverse._estimation.fit.survey_fit import by_survey, fit_surveys, noise_of
from soilpress.inverse._estimation.tuning import FEWEST_FOR_ROUGHNESS, KERNELS, VAGUE
from soilpress.inverse._estimation.wall.wall_fit import Estimate, Rows, deviations_for, uncertainty
from soilpress.inverse._model.readings import noise_levels, surveys
from soilpress.inverse._model.surveys import in_surveys
from soilpress.inverse._results import GappedFloats

MAX_LOADS, MAX_CELLS = 1000, 25_000_000


@record
class InfluenceFit(Result):
    """The fields are as in `InverseResult`, for one set of readings."""

    loads: Floats
    low: Floats
    """With `high`, the 95 % band."""
    high: Floats
    noise: Floats
    residuals: GappedFloats
    suspects: Mask

    def _table(self) -> Table:
        if self.loads.ndim == 1:
            return self._fields("loads", "low", "high")
        by_survey = zip(self.loads.T, self.low.T, self.high.T, strict=True)
        tables = [{"loads": loads, "low": low, "high": high} for loads, low, high in by_survey]
        return stacked("survey", range(len(tables)), tables)


@one_blas_thread()
def from_influence(
    influence: ArrayLike, values: ArrayLike, noise: ArrayLike | None = None, positions: ArrayLike | None = None
) -> InfluenceFit:
    """Loads from readings, where `influence[i, j]` is what gauge i reads under a unit load j.

    Loads at nearby `positions` (numbers, or rows of coordinates; by default evenly spaced) are taken to be alike,
    as far as the readings bear that out. So they should be pressures, or forces on equal areas.

    >>> import numpy as np
    >>> blur = np.exp(-np.subtract.outer(np.arange(9), np.arange(9)) ** 2 / 4)
    >>> from_influence(blur, blur @ np.arange(1, 10), noise=0.001).loads.round(1)
    array([1., 2., 3., 4., 5., 6., 7., 8., 9.])
    """
    matrix = check.array("influence", influence, 2)
    count, loads = matrix.shape
    if not 1 <= loads <= MAX_LOADS or matrix.size > MAX_CELLS:
        raise InputError(f"influence must have 1 to {MAX_LOADS} columns, and at most {MAX_CELLS} cells")
    readings = surveys("values", values, count)
    structure = _Calibrated(matrix, positions)
    levels = None if noise is None else noise_levels("noise", noise, count)
    sets = [Gauges("values", np.arange(count, dtype=float), readings.reshape(count, -1), levels, "matrix")]
    names = [str(number) for number in range(sets[0].values.shape[1])]
    fits = fit_surveys([structure] * len(names), sets, names, np.arange(len(names)), in_turn=False)
    warn_of_misfit(sets, fits, names)
    (suspects,) = find_suspects(sets, fits, names)
    every_load = Rows("load", np.arange(loads, dtype=float))
    mean = Estimate.of(fits).value(every_load)
    deviation = np.sqrt(Estimate.of(fits).variance(every_load))
    vague = (uncertainty(mean, deviation) > VAGUE) | (
        by_survey(fits, lambda fit: fit.spare) < min(FEWEST_FOR_ROUGHNESS, loads)
    )
    if vague.any():
        warn(
            f"the readings cannot determine the pressure{in_surveys(vague, names)}: "
            "there are too few gauges, or the movement is too small for their noise"
        )

    kept = slice(None) if readings.ndim == 2 else 0  # an axis of surveys only if the readings have one
    reach = deviations_for(0.95) * deviation
    return InfluenceFit(
        loads=mean[:, kept],
        low=(mean - reach)[:, kept],
        high=(mean + reach)[:, kept],
        noise=noise_of(0, fits)[kept],
        residuals=np.ma.masked_invalid(readings - matrix @ mean[:, kept]),
        suspects=suspects[:, kept],
    )


class _Calibrated(Structure):
    """Its loads are the only unknowns, and are the more alike the nearer they are."""

    def __init__(self, matrix: Floats, positions: ArrayLike | None) -> None:
        self._matrix = matrix
        self._loads = loads = matrix.shape[1]
        places = np.arange(loads) if positions is None else check.array("positions", positions, 1, 2)
        if len(places) != loads or len(np.unique(places, axis=0)) < loads:
            raise InputError(f"positions must be {loads} different places, one for each column of influence")
        points = places.reshape(loads, -1)
        distance = scipy.spatial.distance.cdist(points, points)
        candidates = [Prior(1, kernel) for kernel in KERNELS]
        self.priors = Priors(candidates, distance / (distance.max() or 1), np.zeros((loads, 0)))

    def rows(self, quantity: str, place: Floats) -> Floats:
        rows = self._matrix if quantity == "matrix" else np.eye(self._loads)
        return np.pad(rows[place.astype(int)], ((0, 0), (0, 1)))

    def unknowns(self, felt: Collection[str], forces_follow_pressure: bool) -> Unknowns:
        none = np.zeros((self._loads + 1, 0))
        return Unknowns(
            targets=np.zeros(0),
            by_condition=none,
            by_load=np.eye(self._loads + 1, self._loads),
            free=none,
            balance=np.zeros((0, self._loads)),
            totals=np.zeros((0, 0)),
            priors=self.priors,
        )
