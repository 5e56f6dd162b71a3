"""What `solve` returns."""

from dataclasses import field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.drawing.figures import Picture
from soilpress._shared.errors import InputError
from soilpress._shared.results.calculation import Calculation, Headline
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import FilePath, Result, plain, record
from soilpress._shared.results.soil_state import SoilState
from soilpress.fill._analysis.field import Field, NodalField
from soilpress.fill._analysis.nonlinear import Step
from soilpress.fill._barrel import Barrel
from soilpress.fill._doubts import notes_on
from soilpress.fill._model.mesh import Model
from soilpress.fill._model.topology import Mask
from soilpress.fill._printout import headlines
from soilpress.fill._soft_zone import SoftZoneState, soft_zone_state
from soilpress.fill._vtk import write_vtk


@record
class History(Result):
    """A row for each stage: the lifts, and a soft zone's excavation, refill and rotting."""

    stage: tuple[str, ...] = field(repr=False)
    height: Floats
    normal: Floats
    """With `shear`, a column for each point of the barrel."""
    shear: Floats
    crown: Floats | None
    """With `springline`, the normal pressure at 0 and 90 degrees."""
    springline: Floats | None

    def _table(self) -> Table:
        return self._fields("stage", "height", "crown", "springline")


@record
class FillResult(Calculation):
    """The state after one stage: the last, unless it comes from `at`."""

    stage: int
    unknowns: int
    _field: Field = field(repr=False)
    _barrels: tuple[Barrel, ...] = field(repr=False)
    _steps: tuple[Step, ...] = field(repr=False)

    @property
    def model(self) -> Model:
        """The mesh that was solved, with its materials, lifts and supports."""
        return self._field.schedule.model

    @property
    def notes(self) -> tuple[str, ...]:
        """Each way in which the mesh departs from the geometry that was given, and what the soil's model leaves out."""
        height = self._field.schedule.stages[self.stage].height
        return (*self.model.notes, *notes_on(self.model, height, self.soft_zone, self.barrel))

    @property
    def soft_zone(self) -> SoftZoneState | None:
        """The soft zone's mean `stress` and `strain`, and the `thickness` that is left; None if it is not in place."""
        return soft_zone_state(self._field, self.stage)

    @property
    def barrel(self) -> Barrel | None:
        """The values around the culvert, or None if there is none."""
        return self._barrels[self.stage] if self._barrels else None

    @property
    def without_loads(self) -> "FillResult":
        """The state before the strip loads came on."""
        return self.at(self.stage - 1) if self.stage == self._field.schedule.loading else self

    @property
    def steps(self) -> tuple[Step, ...]:
        """Each step of load up to this stage, with its `stage`, `share`, `iterations` and `imbalance`.

        A linear case has none: it is solved directly.
        """
        return tuple(step for step in self._steps if step.stage <= self.stage)

    @property
    def iterations(self) -> Integers:
        """The number of iterations in each of the `steps`."""
        return np.array([step.iterations for step in self.steps], int)

    @property
    def history(self) -> History:
        """The barrel's pressure in each stage up to this one."""
        stages = self._field.schedule.stages[: self.stage + 1]
        names = tuple(stage.name for stage in stages)
        heights = np.array([stage.height for stage in stages])
        past = self._barrels[: self.stage + 1]
        if not past:
            nothing = np.zeros((len(stages), 0))
            return History(names, heights, nothing, nothing, None, None)

        def normal_at(angle: float) -> Floats:
            return np.array([np.interp(angle, barrel.angle, barrel.normal, period=360) for barrel in past])

        has_right_side = (past[0].angle < 180).sum() > 1  # a half model may have only the left
        return History(
            stage=names,
            height=heights,
            normal=np.array([barrel.normal for barrel in past]),
            shear=np.array([barrel.shear for barrel in past]),
            crown=normal_at(0),
            springline=normal_at(90 if has_right_side else 270),
        )

    def at(self, stage: int | str) -> "FillResult":
        """Return the state after a stage, given by its name in `history.stage` or by its index."""
        names = [each.name for each in self._field.schedule.stages]
        return replace(self, stage=check.position("stage", stage, names))

    def stress(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Return xx, yy and xy, with compression positive. A foundation's leaves out its own weight."""
        xx, yy, xy = self._values(x, y)[:3]
        return xx, yy, xy

    def displacement(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Return the movement rightward and upward, since the soil at that point was placed."""
        ux, uy = self._values(x, y)[3:5]
        return ux, uy

    def soil_state(self, x: ArrayLike, y: ArrayLike) -> SoilState:
        """Return `stress` and `displacement` together, in the form that `rigid` shares."""
        return SoilState(*self._values(x, y)[:5])

    def stress_level(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Return the share of hyperbolic soil's strength that is in use: 1 is failure. It is 0 in linear soil."""
        return np.asarray(self._values(x, y)[5])[()]

    def in_soil(self, x: ArrayLike, y: ArrayLike) -> Mask:
        """Return whether each point is in the soil or on its boundary, as `stress` and `displacement` require."""
        points, shape = _points(x, y)
        _, _, inside = self._field.locate(self.stage, points)
        return inside.reshape(shape)[()]

    def to_dict(self) -> dict[str, Any]:
        """Return plain data, with the barrel, the history, the notes, the soft zone and the steps."""
        data = super().to_dict() | {
            name: plain(getattr(self, name)) for name in ("barrel", "history", "notes", "soft_zone")
        }
        data["steps"] = [step._asdict() for step in self.steps]
        if self.without_loads is not self:
            data["barrel_without_loads"] = plain(self.without_loads.barrel)
        return data

    def to_vtk(self, path: FilePath) -> None:
        """Write the mesh, stress and displacement to a .vtu or .vtk file. It needs the mesh extra."""
        nodal = self._nodal_field()
        xx, yy, xy = nodal.stress.T
        at_points = {"stress_xx": xx, "stress_yy": yy, "stress_xy": xy, "displacement": nodal.displacement}
        at_points["stress_level"] = nodal.stress_level
        write_vtk(path, nodal.points, nodal.triangles, at_points, {"lift": nodal.lift, "modulus": nodal.modulus})

    def report(self, path: FilePath) -> None:
        """Write one self-contained HTML page, from which a checker could repeat the calculation."""
        from soilpress.fill._report import write_report

        write_report(self, path)

    def __repr__(self) -> str:
        lines = [f"    {name}: {value}" for name, value in self._summary()]
        return "\n".join(["FillResult", *lines])

    def _summary(self) -> list[tuple[str, str]]:
        stage = Headline("After", self.history.stage[-1], remark=f"with {self.unknowns} unknowns")
        return self._summary_of([stage, *headlines(self)])

    def _picture(self) -> Picture:
        from soilpress.fill._plot import picture

        return picture(self)

    def _table(self) -> Table:
        """Return the values around the barrel or, if there is no culvert, at the nodes of the soil."""
        if self.barrel:
            return self.barrel._table()
        nodal = self._nodal_field()
        columns = [*nodal.points.T, *nodal.stress.T, *nodal.displacement.T, nodal.stress_level]
        return dict(zip(("x", "y", *SoilState._fields, "stress_level"), columns, strict=True))

    def _nodal_field(self) -> NodalField:
        return self._field.at_nodes(self.stage)

    def _values(self, x: ArrayLike, y: ArrayLike) -> Floats:
        points, shape = _points(x, y)
        elements, at, inside = self._field.locate(self.stage, points)
        if not inside.all():
            raise InputError("the point ({:g}, {:g}) is not in the soil; see in_soil".format(*points[inside.argmin()]))
        values = self._field.values(self.stage, elements, at)
        return values.reshape(len(values), *shape)


def _points(x: ArrayLike, y: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
    """Return rows of x and y, and the shape that they came in."""
    x, y = check.points(x=x, y=y)
    return np.column_stack([x.ravel(), y.ravel()]), x.shape
