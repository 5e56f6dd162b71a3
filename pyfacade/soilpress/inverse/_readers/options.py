"""What the user says about a file of readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError
from soilpress._shared.files.ranges import Range, ranges_in
from soilpress._shared.files.workbook import HIDDEN
from soilpress._shared.results.result import FilePath
from soilpress.inverse._model.readings import KINDS
from soilpress.inverse._readers.numbers import NOTATIONS
from soilpress.inverse._readers.units import CaseUnits

AXES = ("A", "B", "X", "Y")
DEPTHS_AT = ("top", "middle", "bottom")
ORDERS = ("date", "file")


class Cells(NamedTuple):
    depth: tuple[Range, ...]
    values: tuple[Range, ...]
    names: tuple[Range, ...]


@dataclass(frozen=True, eq=False)
class Options:
    """The keywords of `read_readings`, checked."""

    kind: str | None
    """None stands for the format's usual kind."""
    length_unit: str
    force_unit: str | None = None
    unit: str | None = None
    depth_unit: str | None = None
    column: str | None = None
    columns: Sequence[str] | None = None
    opposite_columns: Sequence[str] | None = None
    depth_column: str | None = None
    depth_cells: str | None = None
    depth_step: float | None = None
    value_cells: str | Sequence[str] | None = None
    name_cells: str | Sequence[str] | None = None
    depth_at: str = "top"
    top_elevation: float | None = None
    stick_up: float | None = None
    is_depth: bool | None = None
    depths: ArrayLike | None = None
    fibre_ends: ArrayLike | None = None
    opposite_ends: ArrayLike | None = None
    baseline: FilePath | bool | None = None
    increments: bool | None = None
    probe_constant: float | None = None
    axis: str | None = None
    casing: str | None = None
    day_first: bool | None = None
    order: str | None = None
    missing: ArrayLike | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    hidden: str | None = None

    def __post_init__(self) -> None:
        if self.kind is not None:
            check.choice("kind", self.kind, KINDS)
        texts = ("length_unit", "force_unit", "unit", "depth_unit", "column", "depth_column", "casing", "sheet")
        check.attributes(self, check.instance, *texts, kind=str)
        check.attributes(self, check.instances, "columns", "opposite_columns", kind=str)
        check.attributes(self, check.flag, "is_depth", "increments", "day_first")
        check.attributes(self, check.array, "depths", "missing")
        check.attributes(self, check.pair, "fibre_ends", "opposite_ends")
        check.attributes(self, check.number, "top_elevation", "stick_up")
        check.attributes(self, check.positive, "probe_constant", "depth_step")
        check.attributes(self, check.choice, "axis", options=AXES)
        check.attributes(self, check.choice, "order", options=ORDERS)
        check.attributes(self, check.choice, "decimal", options=NOTATIONS)
        check.attributes(self, check.choice, "hidden", options=HIDDEN)
        check.choice("depth_at", self.depth_at, DEPTHS_AT)
        if self.depth_at != "top" and self.kind not in (None, "deflection"):
            raise InputError(f"depth_at is for the steps of a deflection, not for {self.kind}")
        self._check_places()
        if self.column is not None and self.columns:
            raise InputError("give column or columns, not both")
        if self.opposite_columns and len(self.opposite_columns) != len(self.named):
            raise InputError("opposite_columns needs as many columns, one for each")
        if self.is_depth and self.top_elevation is not None:
            raise InputError("give top_elevation or is_depth, not both")
        if self.increments and self.kind not in (None, "deflection"):
            raise InputError(f"increments add up to a deflection, not to {self.kind}")

    def _check_places(self) -> None:
        if self.cells.depth and self.depth_step is not None:
            raise InputError("give depth_cells or depth_step, not both")
        if any(self.cells) and not self.cells.values:
            raise InputError(f"give {'value_cells' if self.cells.depth or self.depth_step else 'depth_cells'} too")
        if self.cells.values and not self.cells.depth and self.depth_step is None:
            raise InputError("give depth_cells too, or the spacing of the values as depth_step")
        if self.opposite_ends is not None and (self.fibre_ends is None or self.opposite_columns):
            raise InputError("opposite_ends goes with fibre_ends, and in place of opposite_columns")
        if self.opposite_ends is not None and self.kind not in (None, "strain"):
            raise InputError(f"opposite_ends is for strain, not {self.kind}")
        if self.fibre_ends is not None and self.top_elevation is not None:
            raise InputError("give fibre_ends or top_elevation, not both")
        if self.stick_up and (self.fibre_ends is not None or self.top_elevation is not None):
            raise InputError("stick_up is for depths from a casing's top: top_elevation and fibre_ends need none")

    @cached_property
    def cells(self) -> Cells:
        given = {name: getattr(self, name) for name in ("depth_cells", "value_cells", "name_cells")}
        return Cells(*(() if value is None else ranges_in(name, value) for name, value in given.items()))

    @property
    def named(self) -> Sequence[str]:
        """The headings that `column` or `columns` gives."""
        return (self.columns or ()) if self.column is None else (self.column,)

    @property
    def quantity(self) -> str:
        return self.kind or "deflection"

    @property
    def units(self) -> CaseUnits:
        return CaseUnits(self.length_unit, self.force_unit)
