"""Units of readings, and the factors that bring them to a case's units of length and force."""

import re
import unicodedata
from typing import NamedTuple

from soilpress._shared.errors import InputError
from soilpress._shared.units.names import UNITS, sizes_of

# Signs of a product or a power, the hyphen of "kip-ft", "below ground level", and the datums of elevations.
_IGNORED = re.compile(
    r"(?<=[mts]) ?(bgl|a?od|rl|asl|pd|ahd|nap|ngf|nhn|n[ag]vd ?\d*)|[ .*^\u00b7]|(?<=[a-z])-(?=[a-z])"
)


def _spelling(unit: str) -> str:
    """The unit as the tables here write it. Headings are often in capitals."""
    text = unicodedata.normalize("NFKC", unit[:40]).lower().strip("()[] ")
    return _IGNORED.sub("", text.replace("\u03bc", "u").replace("\u2212", "-"))


def _sizes(kind: str) -> dict[str, float]:
    return {_spelling(name): size for name, size in sizes_of(kind).items()}


LENGTHS = _sizes("length")
FORCES = _sizes("force")
_RATIOS = {f"{a}/{b}": LENGTHS[a] / LENGTHS[b] for a in LENGTHS for b in LENGTHS} | {"-": 1, "1": 1} | _sizes("ratio")
_SINES = dict.fromkeys(["sin", "sine", "sin_angle", "sinangle"], 1)
_CURVATURES = {
    form.format(length): 1 / size
    for length, size in LENGTHS.items()
    for form in ("1/{}", "/{}", "{}-1", "rad/{}", "radian/{}", "radians/{}")
}
_MOMENTS = {
    text: FORCES[force] * LENGTHS[arm] for force in FORCES for arm in LENGTHS for text in (force + arm, arm + force)
}


class _Dimension(NamedTuple):
    sizes: dict[str, float]
    """Of each unit, in SI."""
    force_power: int = 0
    length_power: int = 0


_KINDS = {
    "depth": _Dimension(LENGTHS, length_power=1),
    "deflection": _Dimension(LENGTHS, length_power=1),
    "slope": _Dimension(_RATIOS | _sizes("angle") | _SINES),
    "strain": _Dimension(_RATIOS | _sizes("strain")),
    "curvature": _Dimension(_CURVATURES, length_power=-1),
    "moment": _Dimension(_MOMENTS, force_power=1, length_power=1),
}


class CaseUnits(NamedTuple):
    length: str
    force: str | None

    def factor(self, kind: str, unit: str) -> float:
        """The factor that brings a reading of this kind from `unit` to these units."""
        dimension = _KINDS[kind]
        size = _size(kind, unit)
        if size is None:
            raise InputError(f"{unit[:40]!r} is not a known unit of {kind}")
        length = LENGTHS.get(_spelling(self.length))
        if length is None:
            raise InputError(f"length_unit must be one of {_usual('length')}, not {self.length[:40]!r}")
        per_width = kind == "moment" and is_per_width(unit)
        factor = size / length ** (dimension.length_power - per_width)
        if not dimension.force_power:
            return factor
        force = FORCES.get(_spelling(self.force or ""))
        if force is None:
            raise InputError(f"moments need force_unit, as one of {_usual('force')}")
        return factor / force**dimension.force_power


def is_unit(text: str) -> bool:
    return any(is_unit_of(kind, text) for kind in _KINDS)


def is_unit_of(kind: str, text: str) -> bool:
    return _size(kind, text) is not None


def is_per_width(moment: str) -> bool:
    return "/" in _spelling(moment)


def has_arm(moment: str, length: str) -> bool:
    """Whether the length in the unit of a moment is that one."""
    arms = [name for name, size in LENGTHS.items() if size == LENGTHS[_spelling(length)]]
    return any(_spelling(moment) in (force + arm, arm + force) for force in FORCES for arm in arms)


def _size(kind: str, unit: str) -> float | None:
    """The size of a unit in SI, if it is one of that kind. A moment may be per width."""
    spelling = _spelling(unit)
    moment, _, width = spelling.partition("/")
    if kind == "moment" and moment in _MOMENTS and width in LENGTHS:
        return _MOMENTS[moment] / LENGTHS[width]
    return _KINDS[kind].sizes.get(spelling)


def _usual(kind: str) -> str:
    return ", ".join(unit.spellings.split()[0] for unit in UNITS if unit.kind == kind)
