"""Readings of one kind, from one survey or many."""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError

KINDS = ("deflection", "slope", "curvature", "strain", "moment")
ERRORS = ("independent", "accumulating")
MAX_READINGS, MAX_SURVEYS, MAX_VALUES = 200_000, 10_000, 20_000_000


class Origin(NamedTuple):
    """What a reader knows of readings, beyond their values."""

    unit: str = ""
    """As the file has it."""
    names_in_file: tuple[str, ...] = ()
    """The surveys in the file's order, if sorting has moved one unasked."""
    checksum_noise: tuple[tuple[str, float], ...] = ()
    """That of a step in each survey whose checksums show it, by name."""
    pooled_noise: float | None = None
    """The same over all the surveys, if the reader gave it as the `noise` and nobody has stated another."""
    baseline: tuple[check.Floats, check.Floats] | None = None
    """The depths and steps of a probe's zero survey: the casing's own shape."""
    day_first: bool | None = None
    """Whether a survey called 1/2/2025 is of February."""


@dataclass(frozen=True, eq=False)
class Readings:
    """`values` has a row for each depth, and a column for each survey if there are several. NaN marks a gap.

    `noise` is the standard deviation of one reading, or of each; it is then taken as white. Without it, `solve`
    finds the errors from the readings.

    >>> Readings("strain", [1, 2], [-1e-4, -3e-4], offset=0.2, opposite=[1.2e-4, 3.2e-4])
    Readings(kind='strain', offset=0.2, errors='independent')
    """

    kind: str
    depth: ArrayLike = field(repr=False)
    values: ArrayLike | None = field(default=None, repr=False)
    """None only for a proposed layout."""
    noise: ArrayLike | None = field(default=None, repr=False)
    _: KW_ONLY
    offset: float | None = None
    """For strain, which is positive in tension: from the neutral axis to the gauges, positive along the pressure."""
    opposite: ArrayLike | None = field(default=None, repr=False)
    """The strains at minus that offset. A pair cancels axial strain and temperature."""
    errors: str = "independent"
    """Or "accumulating", for an inclinometer: a `noise` is then that of one step at the usual spacing, and is taken
    as white. Without one, `solve` finds errors as probes make them."""
    names: Sequence[str] | None = field(default=None, repr=False)
    """Of the surveys."""
    source: str | None = field(default=None, repr=False)
    """One line on what `read_readings` found: format, surveys, depths, unit and baseline."""
    _origin: Origin = field(default=Origin(), repr=False)

    def __post_init__(self) -> None:
        check.choice("kind", self.kind, KINDS)
        check.choice("errors", self.errors, ERRORS)
        depth = check.array("depth", self.depth, 1)
        object.__setattr__(self, "depth", depth)
        check.attributes(self, surveys, "values", "opposite", rows=len(depth))
        was_a_list = np.ndim(check.array("noise", 1 if self.noise is None else self.noise)) == 1
        check.attributes(self, noise_levels, "noise", rows=len(depth))
        if self.noise is not None and not (was_a_list and np.all(self.noise == self._origin.pooled_noise)):
            object.__setattr__(self, "_origin", self._origin._replace(pooled_noise=None))
        check.attributes(self, check.number, "offset")
        check.attributes(self, check.instance, "source", kind=str)
        if self.kind == "strain" and not self.offset:
            raise InputError("strain needs the offset of its gauges from the neutral axis")
        if self.kind != "strain" and (self.offset is not None or self.opposite is not None):
            raise InputError(f"offset and opposite are for strain, not {self.kind}")
        if self.opposite is not None and np.shape(self.opposite) != np.shape(np.asarray(self.values)):
            raise InputError("opposite must have the same shape as values")
        if self.errors == "accumulating" and (self.kind != "deflection" or not _all_differ(depth)):
            raise InputError("accumulating errors are for deflections, at two or more depths that all differ")
        if self.names is not None:
            object.__setattr__(self, "names", check.instances("names", self.names, str))
            if len(self.names) != survey_count(self):
                raise InputError("names must have one name for each survey")

    @property
    def has_stated_noise(self) -> bool:
        """Whether the user gave the `noise`. That of a probe's checksums is only a floor."""
        return self.noise is not None and self._origin.pooled_noise is None

    @property
    def bending(self) -> ArrayLike | None:
        """The values or, for a pair of strains, half their difference."""
        if self.opposite is None:
            return self.values
        difference: check.Floats = np.asarray(self.values) - np.asarray(self.opposite)
        return difference / 2


def survey_count(readings: Readings) -> int:
    return np.asarray(readings.values).size // np.size(readings.depth)


def quantity_read(readings: Readings) -> tuple[str, float]:
    """The quantity of the wall that the gauges follow, and the reading for a unit of it."""
    if readings.offset is None:
        return readings.kind, 1
    return "curvature", -readings.offset


def checked_sets(readings: Readings | Iterable[Readings], *more: Readings) -> tuple[Readings, ...]:
    """One or several sets of readings as a tuple, within the limit of size."""
    sets = check.instances("readings", readings, Readings) + check.instances("readings", more, Readings)
    sizes = [np.size(each.depth) for each in sets]
    if not sizes or 0 in sizes or sum(sizes) > MAX_READINGS:
        raise InputError(f"readings must have from 1 to {MAX_READINGS} gauges")
    return sets


def _all_differ(depth: check.Floats) -> bool:
    """Whether there are two or more depths, and no two are the same but for rounding."""
    return len(depth) > 1 and bool(np.diff(np.sort(depth)).min() > 1e-12 * np.ptp(depth))


def surveys(name: str, value: ArrayLike, rows: int) -> check.Floats:
    """Check readings that have a row for each gauge, and perhaps a column for each survey."""
    values = check.array(name, value, 1, 2, gaps=True)
    if len(values) != rows or not values.size:
        raise InputError(f"{name} must have a row for each of the {rows} gauges, not the shape {values.shape}")
    if rows > MAX_READINGS or values[0].size > MAX_SURVEYS or values.size > MAX_VALUES:
        raise InputError(f"{name} passes a limit: {MAX_READINGS} gauges, {MAX_SURVEYS} surveys, {MAX_VALUES} in all")
    return values


def noise_levels(name: str, value: ArrayLike, rows: int) -> check.Floats:
    """Check a noise, and return one for each gauge."""
    levels = check.broadcast(name, value, (rows,))
    check.positive(name, levels.min(initial=1))
    return levels
