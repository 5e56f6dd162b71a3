"""The ground: one elastic layer or several, over rock."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

from soilpress._shared import checks as check
from soilpress._shared.errors import InputError
from soilpress._shared.results.result import plain

MAX_LAYERS = 200
MAX_CONTRAST = 1e6


@dataclass(frozen=True)
class Layer:
    """A horizontal, elastic layer, bonded to its neighbours. `k0` defaults to poisson/(1 - poisson).

    >>> Layer(thickness=1.5, modulus=60e3, poisson=0.2, unit_weight=19).at_rest_ratio
    0.25
    """

    thickness: float
    modulus: float
    poisson: float
    unit_weight: float = 0
    k0: float | None = None

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "thickness")
        _check_material(self)

    @property
    def at_rest_ratio(self) -> float:
        """The horizontal over the vertical stress at rest. It is `k0`, or else v/(1 - v)."""
        return self.poisson / (1 - self.poisson) if self.k0 is None else self.k0


@dataclass(frozen=True)
class Soil:
    """An elastic layer, bonded to rigid rock at `rock_depth`. `k0` defaults to poisson/(1 - poisson).

    For several layers, use `Soil.layered`.

    >>> Soil(modulus=30e3, poisson=0.2, rock_depth=10, unit_weight=20).at_rest_ratio
    0.25
    """

    modulus: float
    poisson: float
    rock_depth: float
    unit_weight: float = 0
    k0: float | None = None
    _layers: tuple[Layer, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        check.attributes(self, check.positive, "rock_depth")
        _check_material(self)
        if self._layers and _figures(self, self.rock_depth) != _figures(self._layers[0], _bottoms(self._layers)[-1]):
            raise InputError("a layered soil takes its figures from its layers: change those, and call Soil.layered")

    @staticmethod
    def layered(layers: Iterable[Layer]) -> "Soil":
        """Return layers from the top down, and then rock. The soil's own `modulus` and the rest are the top layer's.

        >>> Soil.layered([Layer(1.5, 60e3, 0.25), Layer(6, 8e3, 0.45)]).rock_depth
        7.5
        """
        given = tuple(check.instances("layers", layers, Layer))
        if not 0 < len(given) <= MAX_LAYERS:
            raise InputError(f"layers must hold 1 to {MAX_LAYERS} layers, not {len(given)}")
        moduli = [layer.modulus for layer in given]
        if max(moduli) > MAX_CONTRAST * min(moduli):
            stiffest, softest = moduli.index(max(moduli)), moduli.index(min(moduli))
            raise InputError(
                f"layers[{stiffest}] is more than the limit of {MAX_CONTRAST:g} times as stiff as layers[{softest}]"
            )
        return Soil(*_figures(given[0], _bottoms(given)[-1]), _layers=given)

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        """From the top down. A uniform soil has one."""
        return self._layers or (Layer(self.rock_depth, self.modulus, self.poisson, self.unit_weight, self.k0),)

    @property
    def at_rest_ratio(self) -> float:
        """The horizontal over the vertical stress at rest, in the top layer. It is `k0`, or else v/(1 - v)."""
        return self.layers[0].at_rest_ratio

    def to_dict(self) -> dict[str, Any]:
        """Return the keys of a case file's `soil`."""
        names = ["layers"] if self._layers else ["modulus", "poisson", "rock_depth", "unit_weight", "k0"]
        return {name: plain(getattr(self, name)) for name in names}

    def __repr__(self) -> str:
        if self._layers:
            return f"Soil.layered({list(self._layers)})"
        return f"Soil({', '.join(f'{name}={value!r}' for name, value in self.to_dict().items())})"

    def _as_input(self) -> dict[str, object]:
        return {"type": "soil"} | self.to_dict()


def _check_material(material: Layer | Soil) -> None:
    check.attributes(material, check.positive, "modulus")
    check.attributes(material, check.number, "poisson", low=0, high=0.5)
    check.attributes(material, check.number, "unit_weight", low=0)
    check.attributes(material, check.number, "k0", low=0, high=100)


def _figures(top: Layer | Soil, rock_depth: float) -> tuple[float, float, float, float, float | None]:
    return top.modulus, top.poisson, rock_depth, top.unit_weight, top.k0


def _bottoms(layers: Iterable[Layer]) -> list[float]:
    return list(accumulate(layer.thickness for layer in layers))
