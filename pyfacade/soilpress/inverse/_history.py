"""The key figures of every survey, as one table."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any

import numpy as np

from soilpress._shared.files.dates import written
from soilpress._shared.results.notebook import Table
from soilpress._shared.results.result import Result, plain, record
from soilpress.inverse._key_figures import KeyFigures, verdict
from soilpress.inverse._model.construction import Construction

NOT_IN_PLACE = "not in place"


@record
class History(Result):
    """A table with a row for each survey. `history["peak_moment"]` is a column.

    The columns are `survey`, `date`, `stage` and `dig_level`; and then each of the `figures`, followed by its `_low`,
    `_high` and `_verdict`. The stages count from 1, and 0 is the wall before the first. What is not known is None.
    """

    figures: tuple[str, ...]
    """`peak_moment`, `peak_moment_depth`, `largest_deflection`, and a force such as `prop_at_6.5` for each prop."""
    columns: Mapping[str, Sequence[Any]] = field(repr=False)

    def __getitem__(self, name: str) -> np.ndarray:
        return np.array(self.columns[name])

    def __len__(self) -> int:
        return len(self.columns["survey"])

    def to_dict(self) -> dict[str, Any]:
        """Return each column as a list."""
        return dict(plain(self.columns))

    def _table(self) -> Table:
        dates = np.array(self.columns["date"], "datetime64[us]")
        return {**self.columns, "date": dates, "dig_level": np.array(self.columns["dig_level"], float)}


def history_of(construction: Construction, names: Sequence[str], figures: KeyFigures) -> History:
    columns: dict[str, Sequence[Any]] = {
        "survey": tuple(names),
        "date": tuple(written(time) if time else None for time in construction.times),
        "stage": tuple(construction.stages.tolist()),
        "dig_level": tuple(construction.walls[stage].dig_level for stage in construction.stages),
    }
    named = {name: getattr(figures, name) for name in ("peak_moment", "peak_moment_depth", "largest_deflection")}
    in_place = {}
    for number, (prop, force) in enumerate(zip(construction.props, figures.prop_forces, strict=True)):
        name = f"prop_at_{prop.depth:g}"
        name += f"#{number}" * (name in named)
        named[name] = force
        in_place[name] = construction.in_place[number]
    for name, figure in named.items():
        for suffix, values in (("", figure.value), ("_low", figure.low), ("_high", figure.high)):
            columns[name + suffix] = tuple(np.ravel(values).tolist())
        verdicts = list(map(verdict, np.ravel(figure.determined), np.ravel(figure.rough)))
        columns[f"{name}_verdict"] = tuple(np.where(in_place.get(name, True), verdicts, NOT_IN_PLACE).tolist())
    return History(tuple(named), columns)
