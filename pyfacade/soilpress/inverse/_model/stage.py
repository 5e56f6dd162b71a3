"""A change to a wall, as its construction or its test goes on."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared.errors import InputError
from soilpress.inverse._model.prop import Prop


@dataclass(frozen=True)
class Stage:
    """From its `start` on, each argument that is given replaces the `Wall`'s. Those that are left out carry on.

    So `props` lists all that are then in place, and `props=[]` takes the last one out.

    >>> Stage("2025-05-11", props=[2.0, 6.5], dig_level=11)
    Stage('2025-05-11', props=[2.0, 6.5], dig_level=11)
    """

    start: str | date
    """A date, as "2025-05-11" or "2025-05-11 14:30"; or the name of the stage's first survey. It is kept as text."""
    _: KW_ONLY
    props: Sequence[float | Prop] | None = None
    loads: ArrayLike | None = None
    known_pressure: ArrayLike | None = None
    unloaded: ArrayLike | None = None
    jumps: ArrayLike | None = None
    kinks: ArrayLike | None = None
    head_moment: float | None = None
    axial_load: float | None = None
    dig_level: float | None = None

    def __post_init__(self) -> None:
        start: object = self.start
        if isinstance(start, np.datetime64):
            start = start.astype("datetime64[us]").item()
        if isinstance(start, date):
            object.__setattr__(self, "start", str(start))
        elif not isinstance(start, str):
            raise InputError(f"start must be a date, or the name of a survey in quotes, not {repr(start)[:60]}")

    def __repr__(self) -> str:
        changes = "".join(f", {name}={value!r}" for name, value in changes_of(self).items())
        return f"Stage({self.start!r}{changes})"


def changes_of(stage: Stage) -> dict[str, Any]:
    """Return the arguments of the wall that a stage replaces."""
    return {name: value for name, value in vars(stage).items() if name != "start" and value is not None}


def date_of(stage: Stage) -> datetime | None:
    """Return a stage's start, if that is written as a date. A time is that of the site's clock, as a survey's is."""
    try:
        return datetime.fromisoformat(str(stage.start)).replace(tzinfo=None)
    except ValueError:
        return None
