"""Quantities with units in a case file, such as "30 MPa", as plain numbers in the case's own units."""

import re
from collections.abc import Mapping
from dataclasses import replace

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.text import LOOK_ALIKES
from soilpress._shared.units.conversion import factor, parse_unit, unit_of
from soilpress._shared.units.dimensions import MOMENT_PER_LENGTH, Columns, Dimension, DimensionRule, Units

_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*?)\s*", re.ASCII | re.DOTALL)
_DEFAULT = Units("m", "kN")
_DEEPEST = 20
_NAME_THEM = (
    'the case must name the units of its bare numbers and results at the top, as in length_unit = "m" and '
    'force_unit = "kN"'
)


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

    @property
    def units(self) -> Units:
        """The units of the plain numbers, once the case is converted."""
        units = replace(self._named, per_length=self._per_length is not False)
        if not self._given:
            return units
        needs_force = any(dimension.force for _, dimension in self._given)
        force = units.force or (_DEFAULT.force if needs_force else None)
        return replace(units, length=units.length or _DEFAULT.length, force=force)

    def convert(self, case: Mapping[str, object]) -> dict[str, object]:
        """Return the case in plain numbers."""
        converted = self._table(case, "", 0)
        # A bare number's unit must not be guessed, but it may be one that the case has named.
        for place, dimension in self._bare:
            if self._given and not self._is_named(dimension):
                raise InputError(f"{self._given[0][0]} has a unit and {place} has none, so {_NAME_THEM}")
        return converted

    def take_bare_file(self, place: str, dimension: Dimension) -> None:
        """Take note of a file whose numbers have no units. Released cases rest on its being read in the defaults."""
        if self._given and not self._is_named(dimension):
            units = self._filled_in(per_length=True)
            taken = f"{units.length} and {units.force}" if dimension.force else units.length
            warn(f"{place} holds bare numbers, which are taken to be in {taken}; {_NAME_THEM}")

    def take_moments(self, place: str, unit: str, per_length: bool, in_own_length: bool) -> None:
        """Take note of the unit of a file's moments, which must be of the same structure as the case's quantities.

        A wall's kN m/m are often headed kNm, which does no harm if the case's own length is the metre.
        """
        said = f"{place} has moments in {unit}, which are {'' if per_length else 'not '}per length of structure"
        if self._per_length is None and not per_length:
            warn(f"{said}, so the case is taken for a pile: give per_length, as false for a pile or true for a wall")
        if self._may_be(per_length, MOMENT_PER_LENGTH, place):
            return
        clash = f"{said}, but {self._per_length_from} is{'' if self._per_length else ' not'}"
        if per_length or not in_own_length:
            raise InputError(f"{clash}: correct the file's unit, or the case's")
        warn(f"{clash}: they are taken as those of each {self.units.length} of the wall")

    def _is_named(self, dimension: Dimension) -> bool:
        return bool(replace(self._named, per_length=self._per_length is not False).of(dimension))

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
        found = _QUANTITY.fullmatch(text.translate(LOOK_ALIKES)) if len(text) < 100 else None
        try:
            number, written = found.groups() if found else ("", "")
            unit = parse_unit(written)
        except InputError as error:
            advice = "write a decimal point, and no commas" if re.search(r"\d,\d", text) else str(error)
            message = f'{place} must be a number, or one with a known unit as in "3 m", not {text[:40]!r}'
            raise InputError(f"{message}; {advice}" if advice else message) from None
        if dimension.force or dimension.length:
            self._given.append((place, dimension))
        for per_length in (True, False) if dimension.per_length else (False,):
            size = factor(unit, unit_of(dimension, self._filled_in(per_length)))
            if size is not None and self._may_be(per_length, dimension, place):
                return float(number) * size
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

    def _filled_in(self, per_length: bool) -> Units:
        return Units(self._named.length or _DEFAULT.length, self._named.force or _DEFAULT.force, per_length)
