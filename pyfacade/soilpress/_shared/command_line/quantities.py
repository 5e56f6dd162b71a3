"""Quantities with units in a case file, such as "30 MPa", as plain numbers in the case's own units."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

from soilpress._shared.errors import InputError
from soilpress._shared.files.text import LOOK_ALIKES
from soilpress._shared.units.dimensions import Columns, Dimension, DimensionRule, Units

if TYPE_CHECKING:
    import pint

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*?)\s*", re.ASCII | re.DOTALL)
_NAME = r"(?:[^\W\d_]{1,20}(?:_[^\W\d_]{1,10})?|[%°])(?:\^-?\d)?"
_UNIT = re.compile(rf"(?:1/|/)?{_NAME}(?:(?: ?[*/] ?| ){_NAME}){{0,4}}")
"""Pint would evaluate any arithmetic, so it is given only names, with small powers."""
_RESPELLINGS = {
    r"\*\*": "^",
    "²": "^2",
    "³": "^3",
    "⁴": "^4",
    r"(?<=[a-z])([234])": r"^\1",
    r"(?<=[A-Za-z])[-.·⋅](?=[A-Za-z])": "*",
    r"\b([kM]?N)(m|mm)\b": r"\1*\2",
    r"\b(lb|pound)s?\b": "lbf",
    r"^/": "1/",
}
_DEFINITIONS = (
    "psf = lbf / ft ** 2",
    "ksf = kip / ft ** 2",
    "pcf = lbf / ft ** 3",
    "pci = lbf / in ** 3",
)
_DEFAULT = Units("m", "kN")
_DEEPEST = 20


class Converter:
    """Converts a case's tables. If they name no units, every quantity must have its own, and kN and m are used."""

    def __init__(self, named: Units, dimension_of: DimensionRule, per_length: bool | None) -> None:
        """`per_length` is None if the quantities may show whether they are for a unit length of the structure."""
        self._named = named
        self._dimension_of = dimension_of
        self._per_length = per_length
        self._per_length_from = "this case"
        self._bare: list[tuple[str, Dimension]] = []
        self._given: list[tuple[str, Dimension]] = []

    def convert(self, case: Mapping[str, object]) -> tuple[dict[str, object], Units]:
        """Return the case in plain numbers, and their units."""
        converted = self._table(case, "", 0)
        units = replace(self._named, per_length=self._per_length is not False)
        if not self._given:
            return converted, units
        # A bare number's unit must not be guessed, but it may be one that the case has named.
        for place, dimension in self._bare:
            if not units.of(dimension):
                raise InputError(
                    f"{self._given[0][0]} has a unit and {place} has none, so the case must name the units of its "
                    'bare numbers and results at the top, as in length_unit = "m" and force_unit = "kN"'
                )
        needs_force = any(dimension.force for _, dimension in self._given)
        force = units.force or (_DEFAULT.force if needs_force else None)
        return converted, replace(units, length=units.length or _DEFAULT.length, force=force)

    def _table(self, table: Mapping[str, object], place: str, depth: int) -> dict[str, object]:
        return {
            key: self._value(value, self._dimension_of(key, table), f"{place}.{key}".lstrip("."), depth + 1)
            for key, value in table.items()
        }

    def _value(self, value: object, columns: Columns | None, place: str, depth: int) -> object:
        if depth > _DEEPEST:
            raise InputError(f"{place[:80]} is nested too deeply")
        if isinstance(value, Mapping):
            return self._table(value, place, depth)
        if isinstance(value, list):
            by_item = [columns] * len(value)
            if columns and not isinstance(columns, Dimension) and len(value) == 2 and not isinstance(value[0], list):
                by_item = list(columns)
            return [self._value(item, by_item[n], f"{place}[{n}]", depth + 1) for n, item in enumerate(value)]
        if columns is None:
            return value
        dimension = columns if isinstance(columns, Dimension) else columns[1]
        if isinstance(value, str):
            return self._quantity(value, dimension, place)
        if value and (dimension.force or dimension.length):
            self._bare.append((place, dimension))
        return value

    def _quantity(self, text: str, dimension: Dimension, place: str) -> float:
        found = _QUANTITY.fullmatch(text[:100].translate(LOOK_ALIKES))
        unit = _unit(found[2]) if found and len(text) < 100 else None
        if not found or unit is None:
            hint = ""
            if found and re.search(r"\bton", found[2]):
                hint = "; tons differ, so give tf, kN or kip"
            elif re.search(r"\d,\d", text):
                hint = "; write a decimal point, and no commas"
            raise InputError(f'{place} must be a number, or one with a known unit as in "3 m", not {text[:40]!r}{hint}')
        if dimension.force or dimension.length:
            self._given.append((place, dimension))
        for per_length in (True, False) if dimension.per_length else (False,):
            factor = _factor(unit, self._target(dimension, per_length))
            if factor is not None and self._may_be(per_length, dimension, place):
                return float(found[1]) * factor
        example = replace(_DEFAULT, per_length=self._per_length is not False).of(dimension)
        kind = f"{dimension.name}, as in {example}" if example else dimension.name
        cause = ""
        if dimension.per_length and self._per_length_from != "this case":
            cause = f"; {self._per_length_from} is {'' if self._per_length else 'not '}per length of structure"
        raise InputError(f"{place} must be {kind}, not {text[:40]!r}{cause}")

    def _may_be(self, per_length: bool, dimension: Dimension, place: str) -> bool:
        """The first quantity that shows whether it is per length of structure decides for the rest."""
        if dimension.per_length and self._per_length is None:
            self._per_length = per_length
            self._per_length_from = place
        return not dimension.per_length or per_length == self._per_length

    def _target(self, dimension: Dimension, per_length: bool) -> "pint.Unit":
        if not (dimension.force or dimension.length):
            return _registry().parse_units(dimension.unit)
        length = _base_unit("length_unit", self._named.length or "m", "m")
        force = _base_unit("force_unit", self._named.force or "kN", "N")
        target: pint.Unit = force**dimension.force * length ** (dimension.length - per_length)
        return target


def atmosphere_in(units: Units) -> float:
    """Return the standard atmosphere, in units that are both named."""
    pressure = (
        _base_unit("force_unit", units.force or "", "N") / _base_unit("length_unit", units.length or "", "m") ** 2
    )
    return float(_registry().Quantity(1, "atm").to(pressure).magnitude)


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def _unit(text: str) -> "pint.Unit | None":
    for pattern, replacement in _RESPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    if not _UNIT.fullmatch(text) or re.search(r"\btons?\b", text):
        return None
    try:
        return _registry().parse_units(text)
    except Exception:  # pint's errors have no common base
        return None


def _base_unit(name: str, text: str, like: str) -> "pint.Unit":
    unit = _unit(text)
    if unit is None or unit.dimensionality != _registry().parse_units(like).dimensionality:
        examples = "m, mm, ft or in" if like == "m" else "kN, N, MN, kgf, lbf or kip"
        raise InputError(f"{name} must be a unit such as {examples}, not {text!r}")
    return unit


def _factor(unit: "pint.Unit", target: "pint.Unit") -> float | None:
    """Return the size of one unit in the other, or None. A mass stands for its weight, as a density does."""
    registry = _registry()
    if (str(unit) == "percent" or "strain" in str(unit)) and str(target) in ("degree", "radian"):
        return None  # a gradient is no angle
    for gravity in (1, registry.standard_gravity):
        try:
            one = registry.Quantity(1.0, unit) * gravity
        except (TypeError, ValueError):  # a unit with an offset, such as degrees Celsius
            return None
        if one.dimensionality == target.dimensionality:
            return float(one.to(target).magnitude)
    return None
