"""Sets of gauges as the estimator sees them."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared.checks import Floats, Integers, Mask
from soilpress._shared.errors import InputError
from soilpress.inverse._estimation.fit.stretches import Stretches

MAX_PATTERNS = 2000


class Gauges(NamedTuple):
    """One set of readings, in order along the structure."""

    label: str
    place: Floats
    """The depth of each gauge; or the number of a load cell's prop, or of a matrix's row."""
    values: Floats
    """By gauge and survey, with NaN at the gaps."""
    noise: Floats | None
    """Of each gauge, if it is stated."""
    quantity: str
    """What the gauges follow: one of a wall's quantities, "prop" for a load cell, or "matrix"."""
    factor: float = 1
    """The reading for a unit of it."""
    accumulating: bool = False
    stretches: Stretches | None = None
    """If each gauge here is the mean of several readings."""
    checksum_noise: Floats | None = None
    """The least noise of a probe's step, in each survey; or NaN."""
    baseline_rates: Floats | None = None
    """The first and second rates of change (columns) of the steps of a probe's baseline."""
    tests_ends: Mask | None = None
    """Which readings show whether an end is held, and so may not be set aside as wild."""
    is_foot_surveyed: bool = False
    """Whether another set shows how far a probe's foot has moved, so that its last step tells nothing."""
    usual_noise: float = 1.0
    """Stands in for a `noise` that is not stated, so that sets of different kinds are of like size."""

    def of_surveys(self, surveys: Integers) -> "Gauges":
        least = None if self.checksum_noise is None else self.checksum_noise[surveys]
        return self._replace(values=self.values[:, surveys], checksum_noise=least)

    def sampled(self, rows_at: Callable[[str, Floats], Floats]) -> Floats:
        """Return what each gauge reads, from a function that gives the rows of a quantity at some places."""
        if self.stretches is None:
            rows = rows_at(self.quantity, self.place)
        else:
            rows = self.stretches.mean_of_parts(rows_at(self.quantity, self.stretches.part_middles))
        rows *= self.factor
        return rows

    @property
    def reads_force(self) -> bool:
        """Whether the readings are in units of force, and so owe nothing to EI."""
        return self.quantity in ("prop", "moment")

    @property
    def present(self) -> Mask:
        """Which gauges were read, in surveys that all have the same gaps."""
        return ~np.isnan(self.values[:, 0])

    @property
    def deviations(self) -> Floats:
        """That of the white error of each reading, or step, that is present."""
        noise = self._step_noise()
        if not self.accumulating:
            return noise[self.present]
        variances = np.add.reduceat(noise**2, np.flatnonzero(self.present))  # a gap makes one longer step
        variances[-1] *= 1e16 if self.is_foot_surveyed else 1
        return np.sqrt(variances)

    def scaled(self, matrix: Floats) -> Floats:
        """Return the rows that are present, over their deviations. A probe's become steps, the last from zero."""
        rows = matrix[self.present]
        if self.accumulating:
            rows = -np.diff(rows, axis=0, append=0)
        rows /= self.deviations[:, None]
        return rows

    def errors(self, rng: np.random.Generator, surveys: int) -> Floats:
        """Draw random errors, by gauge and survey."""
        draws = self._step_noise()[:, None] * rng.standard_normal((len(self.place), surveys))
        return np.cumsum(draws[::-1], axis=0)[::-1] if self.accumulating else draws

    def _step_noise(self) -> Floats:
        """The noise of each reading or, if the errors add up from the bottom, of each step."""
        noise = np.full(len(self.place), self.usual_noise) if self.noise is None else self.noise
        if self.stretches is not None:
            return np.asarray(noise * np.sqrt(self.stretches.counts[0] / self.stretches.counts))
        if not self.accumulating:
            return noise
        spacing = np.diff(self.place)
        relative_length: Floats = np.append(spacing / np.median(spacing), 1)
        return noise * np.sqrt(relative_length)


def read_in(sets: Sequence[Gauges], surveys: Integers) -> dict[int, Gauges]:
    """Return, by its number, each set that was read in some surveys which have the same gaps."""
    chosen = {number: gauges.of_surveys(surveys) for number, gauges in enumerate(sets)}
    return {number: gauges for number, gauges in chosen.items() if gauges.present.any()}


def felt_by(sets: Collection[Gauges]) -> set[str]:
    """Return the quantities that are read, with "lean" if the readings show how the wall has turned as a whole."""
    depths = {depth for each in sets if each.quantity == "deflection" for depth in each.place[each.present]}
    shows_lean = len(depths) > 1 or any(each.quantity == "slope" for each in sets)
    return {each.quantity for each in sets} | ({"lean"} if shows_lean else set())


def is_surveyed(sets: Collection[Gauges]) -> bool:
    """Whether a deflection is read that does not add up from a probe's foot."""
    return any(each.quantity == "deflection" and not each.accumulating for each in sets)


def rows_of(sets: dict[int, Gauges]) -> dict[int, slice]:
    """Return where each set's readings stand among the data."""
    ends = np.cumsum([0, *(gauges.present.sum() for gauges in sets.values())]).tolist()
    return dict(zip(sets, map(slice, ends, ends[1:]), strict=False))


def alike_surveys(sets: Sequence[Gauges], structures: Sequence[Hashable], surveys: Integers) -> list[Integers]:
    """Return the surveys, in a group for each structure and pattern of gaps."""
    gaps = np.vstack([np.isnan(gauges.values[:, surveys]) for gauges in sets])
    patterns: dict[tuple[Hashable, bytes], list[int]] = {}
    for survey, pattern in zip(surveys, gaps.T, strict=True):
        patterns.setdefault((structures[survey], pattern.tobytes()), []).append(survey)
    if len(patterns) > MAX_PATTERNS:
        raise InputError(f"the surveys have {len(patterns)} patterns of gaps; the limit is {MAX_PATTERNS} in one call")
    return [np.array(alike) for alike in patterns.values()]


def gathered(groups: Sequence[Integers], values: Iterable[ArrayLike]) -> Floats:
    """Join the values of some groups of surveys, along their last axis. Where two hold a survey, the later counts."""
    for number, (surveys, own) in enumerate(zip(groups, values, strict=True)):
        if not number:
            joined = np.empty((*np.shape(own)[:-1], 1 + max(map(np.max, groups))))
        joined[..., surveys] = own
    return joined
