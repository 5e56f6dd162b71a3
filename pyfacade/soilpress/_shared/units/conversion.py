"""The factors between the units of a case, by Pint."""

from typing import TYPE_CHECKING, Any

from soilpress._shared.errors import InputError, warn
from soilpress._shared.units.dimensions import STRESS, Dimension, Units
from soilpress._shared.units.names import NOT_IN_PINT, TONS_ADVICE, advice_on, in_other_case
from soilpress._shared.units.spelling import has_feet, terms_of, warn_of_doubts

if TYPE_CHECKING:
    import pint

_registries: list["pint.UnitRegistry[Any]"] = []


def parse_unit(text: str) -> "pint.Unit":
    """Return the unit, or raise an error that says what to write, if that is known.

    A name that is not on the list is left to Pint, with a warning that says how it was read.
    """
    terms = terms_of(text)
    if not terms:
        raise InputError("")
    unlisted = [term.written for term in terms if term.unit is None]
    if has_feet(terms) and any(name.lower() in ("t", "tf") for name in unlisted):
        raise InputError(f"tons differ. {TONS_ADVICE}")
    meanings = {name: _meaning(name) for name in unlisted}
    in_pint = " * ".join(f"{term.unit.in_pint if term.unit else term.written} ** {term.power}" for term in terms)
    try:
        unit = _registry().parse_units(in_pint)
    except Exception:  # pint's errors have no common base
        raise InputError("") from None
    for name, meaning in meanings.items():
        warn(f"{name!r} is not a usual unit here, and is read as {meaning}")
    warn_of_doubts(text, terms)
    return unit


def unit_of(dimension: Dimension, units: Units) -> "pint.Unit":
    """Return a dimension's unit, in units that are both named."""
    if not (dimension.force or dimension.length):
        return _registry().parse_units(dimension.unit)
    length = _base_unit("length_unit", units.length or "", "m")
    force = _base_unit("force_unit", units.force or "", "N")
    if dimension.force:
        warn_of_doubts(f"{units.force} and {units.length}", terms_of(f"{units.force} {units.length}") or [])
    unit: pint.Unit = force**dimension.force * length ** (
        dimension.length - (dimension.per_length and units.per_length)
    )
    return unit


def factor(unit: "pint.Unit", target: "pint.Unit") -> float | None:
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


def atmosphere_in(units: Units) -> float:
    """Return the standard atmosphere, in units that are both named."""
    return float(_registry().Quantity(1, "atm").to(unit_of(STRESS, units)).magnitude)


def _registry() -> "pint.UnitRegistry[Any]":
    """Two threads may each make one. All use the first, since units of different registries do not mix."""
    if not _registries:
        import pint

        registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
        for definition in NOT_IN_PINT:
            registry.define(definition)
        _registries.append(registry)
    return _registries[0]


def _meaning(name: str) -> str:
    """Return how Pint reads a name that is not on the list, in full and in SI."""
    if advice := advice_on(name):
        raise InputError(advice)
    try:
        one = _registry().Quantity(1.0, name)
    except Exception:
        listed = in_other_case(name)
        raise InputError(f"write {listed}" if listed else "") from None
    return f"{one.units}, which is {one.to_base_units():.6g~P}"


def _base_unit(name: str, text: str, like: str) -> "pint.Unit":
    try:
        unit = parse_unit(text)
        if unit.dimensionality == _registry().parse_units(like).dimensionality:
            return unit
        advice = ""
    except InputError as error:
        advice = f"; {error}" if str(error) else ""
    examples = "m, mm, ft or in" if like == "m" else "kN, N, MN, kgf, lbf or kip"
    raise InputError(f"{name} must be a unit such as {examples}, not {text!r}{advice}")
