"""A strut or an anchor."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError


@dataclass(frozen=True)
class Prop:
    """A strut or anchor. Its force is positive against a positive pressure, and is solved for unless given.

    A measured `force` comes with its `noise`, and may be a list with a value for each survey. `depth_error` is
    one standard deviation of the depth: with it, the readings say where the prop is.

    >>> Prop(2, force=190, noise=5)
    Prop(depth=2.0, force=190.0, noise=5.0)
    """

    depth: float
    force: ArrayLike | None = None
    noise: float | None = None
    depth_error: float = 0

    def __repr__(self) -> str:
        doubt = f", depth_error={self.depth_error}" if self.depth_error else ""
        return f"Prop(depth={self.depth}, force={self.force}, noise={self.noise}{doubt})"

    def to_dict(self) -> dict[str, object]:
        """Return the arguments, with None for a gap among the forces."""
        force = np.ma.masked_invalid(self.force).tolist() if isinstance(self.force, tuple) else self.force
        return vars(self) | {"force": force}

    def _as_input(self) -> dict[str, object]:
        return {"type": "prop", **self.to_dict()}

    def __post_init__(self) -> None:
        check.attributes(self, check.number, "depth_error", low=0)
        check.attributes(self, check.number, "depth")
        check.attributes(self, check.positive, "noise")
        if self.force is None:
            if self.noise is not None:
                raise InputError("a prop's noise needs a measured force")
            return
        force = check.array("force", self.force, 0, 1, gaps=self.noise is not None)
        if force.ndim and self.noise is None:
            raise InputError("a prop with a force for each survey needs its noise")
        object.__setattr__(self, "force", tuple(force.tolist()) if force.ndim else float(force))
