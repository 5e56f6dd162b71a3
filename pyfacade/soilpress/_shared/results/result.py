"""What every result object has in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, dataclass_transform

import numpy as np
from numpy import ndarray

from soilpress._shared.results.notebook import Table, cell, frame_of, html_of, stacked

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from soilpress._shared.drawing.figures import Picture

T = TypeVar("T")
OwnAxes = TypeVar("OwnAxes", bound="Axes")
FilePath: TypeAlias = str | PathLike[str]


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """A frozen dataclass that keeps `Result`'s repr, and has no `==`, which arrays make ambiguous."""
    return dataclass(frozen=True, repr=False, eq=False)(cls)


@record
class Result:
    """A record whose arrays are read-only, with a short repr, a table, and a plain form for JSON."""

    def __post_init__(self) -> None:
        for value in self.__dict__.values():
            if issubclass(type(value), ndarray):  # faster than isinstance where it is false
                value.setflags(write=False)

    def to_dict(self) -> dict[str, Any]:
        """Every public field as plain numbers, strings, lists and dicts, ready for `json.dump`."""
        public = [each.name for each in fields(self) if not each.name.startswith("_")]
        return {name: plain(getattr(self, name)) for name in public}

    def to_frame(self) -> "DataFrame":
        """Return the result's main table as a pandas frame. It needs the pandas extra."""
        return frame_of(self._table())

    def __repr__(self) -> str:
        shown = [each.name for each in fields(self) if each.repr]
        lines = [f"    {name}={_brief(getattr(self, name))}," for name in shown]
        return "\n".join([f"{type(self).__name__}(", *lines, ")"])

    def _repr_html_(self) -> str:
        return html_of(type(self).__name__, self._summary(), self._table())

    def _summary(self) -> list[tuple[str, str]]:
        """Return the names and values that a notebook shows above the table."""
        columns = self._table()
        single = {name: value for name, value in self._scalars().items() if value is not None}
        return [(name, cell(value)) for name, value in single.items() if name not in columns]

    def _table(self) -> Table:
        """Return the tables of the records that this one is made of, or else its single values as one row."""
        for name, parts in vars(self).items():
            if isinstance(parts, tuple) and parts and isinstance(parts[0], Result):
                labels = [getattr(part, "name", number) for number, part in enumerate(parts)]
                return stacked(name.removesuffix("s"), labels, [part._table() for part in parts])
        return {name: [value] for name, value in self._scalars().items()}

    def _scalars(self) -> dict[str, object]:
        shown = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        return {name: value for name, value in shown.items() if value is None or np.isscalar(value)}

    def _fields(self, *names: str) -> Table:
        """Return those of the named arrays that the record has."""
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}


@record
class Drawable(Result, ABC):
    """A result that has a picture."""

    @property
    def panels(self) -> tuple[str, ...]:
        """The names of the panels that `plot` can draw singly."""
        return tuple(self._picture().panels)

    def plot(
        self, path: FilePath | None = None, *, panel: str | None = None, ax: OwnAxes | None = None
    ) -> "Figure | OwnAxes":
        """Draw an overview, or one of the `panels`, and return the figure. It is saved if a path is given.

        With `ax`, the panel is drawn on those matplotlib axes, and they are returned.
        """
        return self._picture().show(path, panel, ax)

    @abstractmethod
    def _picture(self) -> "Picture":
        """Import the subject's plots, and return the ways to draw this result."""


def plain(value: object) -> Any:
    """The value with its records, arrays and tuples turned into the dicts, lists and numbers of JSON."""
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if is_dataclass(value):
        return plain(vars(value))
    if isinstance(value, ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def _brief(value: object) -> str:
    """The value on one short line."""
    if isinstance(value, ndarray):
        if value.ndim != 1:
            return f"<array of shape {value.shape}>"
        items = [*value[:2], "...", value[-1]] if len(value) > 4 else value
        texts = [f"{item:.6g}" if isinstance(item, float) else str(item) for item in items]
        return f"[{', '.join(texts)}]"
    if isinstance(value, Result):
        return f"<{type(value).__name__}>"
    if isinstance(value, tuple) and value and is_dataclass(value[0]):
        return f"<{len(value)} x {type(value[0]).__name__}>"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
