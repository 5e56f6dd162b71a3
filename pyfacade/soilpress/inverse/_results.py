"""What `solve` returns."""

from dataclasses import field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Mask
from soilpress._shared.drawing.figures import Picture
from soilpress._shared.errors import InputError, muted, warn
from soilpress._shared.results.calculation import Calculation
from soilpress._shared.results.notebook import Table, stacked
from soilpress._shared.results.result import FilePath, OwnAxes, plain, record
from soilpress.inverse._bending import Spans
from soilpress.inverse._datum import Datum
from soilpress.inverse._estimation.wall.beam import QUANTITIES
from soilpress.inverse._estimation.wall.wall_fit import Rows, WallFit
from soilpress.inverse._found_errors import GaugeErrors, ProbeErrors
from soilpress.inverse._history import History, history_of
from soilpress.inverse._key_figures import KeyFigures, key_figures, verdict
from soilpress.inverse._model.rankine import Rankine
from soilpress.inverse._model.readings import MAX_READINGS, Readings
from soilpress.inverse._model.surveys import in_surveys
from soilpress.inverse._model.wall import Wall, check_on_wall
from soilpress.inverse._printout import headlines, notes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PROFILES = ("pressure", "shear", "moment", "deflection")

GappedFloats: TypeAlias = np.ma.MaskedArray[Any, np.dtype[np.float64]]


@record
class InverseResult(Calculation):
    """If the readings have a column for each survey, so has every array here, as its last axis.

    The props' depths and the stiffness are the exceptions: they are the same in all the surveys.
    """

    names: tuple[str, ...]
    """Of the surveys."""
    depth: Floats
    """The nodes, between which the pressure is linear. If stages have different ones, even depths and those named."""
    prop_forces: Floats
    """Of every prop that is ever in place, in the order in which they come. It is 0 where one is not."""
    prop_band: Floats
    """The low and high ends of their 95 % bands."""
    prop_depths: Floats
    """Where the readings put the props. One without a `depth_error` stays where it was given."""
    prop_depth_band: Floats
    stiffness_factor: float
    """The likeliest EI over that given. Only a known force or moment can move it from 1."""
    stiffness_factor_band: Floats
    pressure_uncertainty: Floats
    """How far the pressure's 95 % band reaches to either side, over the pressure; both as root mean squares."""
    pressure_determined: Mask
    """Whether that is no more than a quarter, from enough gauges."""
    noise: Floats
    """For each set of readings: as given, or as estimated."""
    residuals: tuple[GappedFloats, ...]
    """For each set: the readings less the fit, masked at the gaps. For a pair of strains, half the difference."""
    suspects: tuple[Mask, ...]
    """For each set: which readings the others contradict."""
    probe_errors: tuple[ProbeErrors | None, ...]
    """For each set: the errors that an inclinometer's surveys showed, or None for other readings or a stated noise."""
    gauge_errors: tuple[GaugeErrors | None, ...]
    """For each other set: how it was averaged, and the errors that it showed; or None if they are simply `noise`."""
    largest_curvature: Floats
    """By its size."""
    cracked: Spans | tuple[Spans, ...]
    """The top and the bottom of each length over which a `Section` has cracked. Several surveys have a tuple each.

    With stages, it holds all that has cracked so far."""
    _plain_strain: Floats = field(repr=False)
    """For each survey, the largest strain at the face of a section with a plain EI."""
    _means: tuple[tuple[Floats, Floats] | None, ...] = field(repr=False)
    """For each set that was averaged, the depths and the values that were fitted."""
    _moved_by_shear: Mask = field(repr=False)
    """By prop and survey."""
    _readings: tuple[Readings, ...] = field(repr=False)
    _datums: tuple[Datum, ...] = field(repr=False)
    """Of each survey."""
    _feet: tuple[Floats, ...] = field(repr=False)
    """For each set and survey, the movement of a probe's foot that another set has shown, or 0."""
    _fit: WallFit = field(repr=False)
    _vague: Mask = field(repr=False)
    """For each survey, whether the pressure means nothing."""
    _too_small: Mask = field(repr=False)
    """Whether even the moment does."""
    _misfit: Mask = field(repr=False)
    """For each survey, whether the model does not fit or the pressure has a spike."""

    @cached_property
    def key_figures(self) -> KeyFigures:
        """The peak moment, its depth, the largest deflection and each prop's force, with bands and verdicts."""
        return key_figures(
            self._fit, self._misfit, self._moved_by_shear, surveys=slice(None) if self.noise.ndim == 2 else 0
        )

    @cached_property
    def history(self) -> History:
        """A row for each survey, with its date, stage and dig level, and each key figure with its band and verdict."""
        return history_of(self._fit.as_built.drawn, self.names, self.key_figures)

    def pressure(self, depth: ArrayLike) -> Floats:
        """The net pressure, less the wall's `known_pressure`. It warns if the readings say next to nothing of it."""
        return self.value(depth, "pressure")

    def shear(self, depth: ArrayLike) -> Floats:
        """Return the shear force at each depth: the sum of the forces above it, across the wall."""
        return self.value(depth, "shear")

    def moment(self, depth: ArrayLike) -> Floats:
        """Return the bending moment at each depth, which is EI w''."""
        return self.value(depth, "moment")

    def deflection(self, depth: ArrayLike) -> Floats:
        """Where no reading or support fixes the rigid movement, the toe and the first prop (or the head) are held.

        From a probe, it is relative to the probe's foot, unless another set of deflections shows how that has moved.
        """
        return self.value(depth, "deflection")

    def value(self, depth: ArrayLike, quantity: str) -> Floats:
        """Any of the above, or "slope" or "curvature". Where it jumps, the value just below."""
        rows, shape = self._rows(depth, quantity)
        if quantity == "pressure" and self._vague.any():
            warn(
                f"the readings cannot determine the pressure{in_surveys(self._vague, self.names)}: "
                "its band is wider than itself, or there are too few gauges. `profiles` gives it with its band"
            )
        return self._fit.value(rows).reshape(shape)[()]

    def band(self, depth: ArrayLike, quantity: str = "pressure", level: float = 0.95) -> tuple[Floats, Floats]:
        """The low and high values between which the quantity lies, at each depth, with the probability `level`."""
        rows, shape = self._rows(depth, quantity)
        low, high = self._fit.band(rows, level)
        return low.reshape(shape)[()], high.reshape(shape)[()]

    def profiles(self, depth: ArrayLike) -> dict[str, Floats]:
        """Pressure, shear, moment and deflection, each also with `_low` and `_high` for its 95 % band."""
        columns: dict[str, Floats] = {}
        for name in PROFILES:
            low, high = self.band(depth, name)
            with muted():  # the band says how well it is determined
                value = self.value(depth, name)
            columns |= {name: value, f"{name}_low": low, f"{name}_high": high}
        return columns

    def to_dict(self) -> dict[str, Any]:
        """Every public field as plain values, with the profiles at the nodes, key figures, history and wall."""
        profiles = {name: values.tolist() for name, values in self.profiles(self.depth).items()}
        others = {"key_figures": self.key_figures, "history": self.history, "wall": self.wall, "notes": self.notes}
        return super().to_dict() | profiles | {name: plain(value) for name, value in others.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        """What holds only for some walls, and so is no warning, such as that one of concrete would have cracked."""
        return notes(self, np.arange(len(self.names)))

    @property
    def wall(self) -> Wall:
        """As it was given."""
        return self._fit.built.wall

    @property
    def readings(self) -> tuple[Readings, ...]:
        """The sets of readings that were fitted."""
        return self._readings

    def pressure_verdict(self, survey: int | str = -1) -> str:
        """In words, how well one survey determines the pressure."""
        index = self.index_of(survey)
        is_rough = np.ravel(self.pressure_uncertainty)[index] < 1 and not (self._vague | self._misfit)[index]
        return verdict(np.ravel(self.pressure_determined)[index], is_rough)

    def index_of(self, survey: int | str) -> int:
        """The column of a survey, from its name or an index that may count from the end."""
        return check.position("survey", survey, self.names)

    def plot(
        self,
        path: FilePath | None = None,
        survey: int | str = -1,
        rankine: Rankine | None = None,
        length_unit: str | None = None,
        force_unit: str | None = None,
        *,
        panel: str | None = None,
        ax: OwnAxes | None = None,
    ) -> "Figure | OwnAxes":
        """Draw one survey, or one of its `panels`, and return the figure. It is saved if a path is given.

        With `ax`, the panel is drawn on those matplotlib axes, and they are returned. The units only label the axes,
        as with `labelled`.
        """
        labelled = self.labelled(length_unit=length_unit, force_unit=force_unit)
        return labelled._picture(survey, rankine).show(path, panel, ax)

    def report(self, path: FilePath, survey: int | str = -1, rankine: Rankine | None = None) -> None:
        """Write one survey as a self-contained HTML page, from which a checker could repeat the calculation."""
        from soilpress.inverse._report import write_report

        write_report(self, path, survey=self.index_of(survey), rankine=rankine)

    def _summary(self) -> list[tuple[str, str]]:
        return [*self._summary_of(headlines(self, len(self.names) - 1)), ("Survey", self.names[-1])]

    def _picture(self, survey: int | str = -1, rankine: Rankine | None = None) -> Picture:
        from soilpress.inverse._plot import picture

        return picture(self, self.index_of(survey), check.instance("rankine", rankine, Rankine) if rankine else None)

    def _table(self) -> Table:
        profiles = {name: values.reshape(len(self.depth), -1) for name, values in self.profiles(self.depth).items()}
        tables = [
            {"depth": self.depth} | {name: values[:, survey] for name, values in profiles.items()}
            for survey in range(len(self.names))
        ]
        return stacked("survey", self.names, tables)

    def _rows(self, depth: ArrayLike, quantity: str) -> tuple[Rows, tuple[int, ...]]:
        """The quantity's row at each depth, and the shape that the answer should have."""
        depths = check.array("depth", depth)
        if depths.size > MAX_READINGS or depths.size * len(self.names) > 10 * check.MAX_POINTS:
            raise InputError(f"depth has too many values for one call: {depths.size}")
        check_on_wall(self.wall, depths)
        rows = Rows(check.choice("quantity", quantity, QUANTITIES), depths.ravel())
        return rows, depths.shape + self.noise.shape[1:]
