"""Argument checks. Each returns the value in the type that the Fortran wants, or raises `InputError`."""

import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

from soilpress import _core
from soilpress._shared.errors import InputError

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.signedinteger[Any]]
Mask: TypeAlias = NDArray[np.bool_]
T = TypeVar("T")

# Far beyond any system of units, yet products of several such numbers cannot overflow.
LARGEST = 1e30
MAX_POINTS = 10_000_000
_FLOAT = np.dtype(float)


def number(name: str, value: object, low: float = -LARGEST, high: float = LARGEST) -> float:
    if (type(value) is float or type(value) is int) and -math.inf < low <= value <= high < math.inf:
        return float(value)  # the usual case, which the tests below would make five times slower
    if isinstance(value, ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {reprlib.repr(value)}")
    if not -math.inf < value < math.inf:  # type: ignore[operator]
        raise InputError(f"{name} must be finite, not {value}")
    if not low <= value <= high:  # type: ignore[operator]
        raise InputError(f"{name} must be between {low:g} and {high:g}, not {value}")
    return float(value)


def positive(name: str, value: object, high: float = LARGEST) -> float:
    if number(name, value) <= 0:
        raise InputError(f"{name} must be positive, not {value}")
    return number(name, value, 1 / LARGEST, high)


def integer(name: str, value: Any, low: int, high: int) -> int:
    if type(value) is int and low <= value <= high:
        return value
    if not number(name, value, low, high).is_integer():
        raise InputError(f"{name} must be a whole number, not {value}")
    return int(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(map(repr, options))}, not {reprlib.repr(value)}")
    return value


def position(name: str, value: object, names: Sequence[str]) -> int:
    """The index in `names` of a name, or of an index that may count from the end."""
    if not isinstance(value, str):
        return integer(name, value, -len(names), len(names) - 1) % len(names)
    if value not in names:
        raise InputError(f"no {name} is named {value[:80]!r}: the names are {reprlib.repr(names)}")
    return names.index(value)


def array(
    name: str, value: object, *dimensions: int, largest: float = LARGEST, gaps: bool = False, copy: bool = True
) -> Floats:
    """A finite float copy of `value`, with one of the given numbers of dimensions (any, if none is given).

    If `gaps` are allowed, they come back as NaN. Without `copy`, an array of floats comes back itself.
    """
    if type(value) is ndarray and value.dtype is _FLOAT:
        result = value.copy("K") if copy else value
    else:
        try:
            result = _float_copy(value, gaps)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} must be an array of real numbers, not {reprlib.repr(value)}") from None
    if dimensions and result.ndim not in dimensions:
        wanted = " or ".join(map(str, dimensions))
        raise InputError(f"{name} must have {wanted} dimension(s), not the shape {result.shape}")
    if result.size and (fault := _core.first_out_of_range(result.ravel(), largest, gaps)):
        where = [int(index) for index in np.unravel_index(fault - 1, result.shape or (1,))]
        raise InputError(f"{name} must be finite and within {largest:.0e} of zero, but {name}{where} is not")
    return result


def _float_copy(value: Any, gaps: bool) -> Floats:
    """Refuses what NumPy would drop in silence: imaginary parts, and masks unless they may become NaN."""
    if gaps and np.ma.is_masked(value):
        value = np.ma.filled(value * 1.0, np.nan)
    if np.iscomplexobj(value) or np.ma.is_masked(value):
        raise TypeError
    return np.array(value, dtype=float)


def is_finite(values: Floats) -> bool:
    """Whether no value is infinite or NaN. On a small array it is several times faster than NumPy."""
    return not (values.size and _core.first_out_of_range(values.ravel(), sys.float_info.max, False))


def broadcast(name: str, value: object, shape: tuple[int, ...], gaps: bool = False) -> Floats:
    """An array of `shape`, from such an array or from one number."""
    values = array(name, value, gaps=gaps)
    if values.shape not in ((), shape):
        raise InputError(f"{name} must be one number or have the shape {shape}, not {values.shape}")
    return np.full(shape, values)


def pair(name: str, value: object) -> tuple[float, float]:
    values = array(name, value)
    if values.shape != (2,):
        raise InputError(f"{name} must be two numbers, not {reprlib.repr(value)}")
    return float(values[0]), float(values[1])


def points(**coordinates: object) -> tuple[Floats, ...]:
    """The arrays, broadcast to one shape."""
    arrays = [array(name, value) for name, value in coordinates.items()]
    try:
        size = math.prod(np.broadcast_shapes(*(each.shape for each in arrays)))
    except ValueError:
        shapes = " and ".join(str(each.shape) for each in arrays)
        raise InputError(f"{' and '.join(coordinates)} must have matching shapes, not {shapes}") from None
    if size > MAX_POINTS:
        raise InputError(f"{' and '.join(coordinates)} give {size} points; the limit is {MAX_POINTS} a call")
    return tuple(np.broadcast_arrays(*arrays))


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {reprlib.repr(value)}")
    return bool(value)


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{name} takes {kind.__name__} objects, not {reprlib.repr(value)}")
    return value


def instances(name: str, values: object, kind: type[T]) -> tuple[T, ...]:
    """A tuple of objects of `kind`, from several or from one alone."""
    items = values if isinstance(values, Iterable) and not isinstance(values, kind) else (values,)
    return tuple(instance(name, item, kind) for item in items)


def attributes(owner: Any, checker: Callable[..., object], *names: str, **options: object) -> None:
    """Check fields of a frozen dataclass, and keep the checked values. None passes where it is the default."""
    for name in names:
        value = getattr(owner, name)
        if value is not None or owner.__dataclass_fields__[name].default is not None:
            object.__setattr__(owner, name, checker(name, value, **options))


def linear_system(a: object, b: object) -> tuple[Floats, Floats]:
    """A square matrix, which may be the caller's own, and a copy of one right side or of a column for each."""
    matrix = array("a", a, 2, largest=1e300, copy=False)
    sides = array("b", b, 1, 2, largest=1e300)
    rows, columns = matrix.shape
    if rows != columns or not rows:
        raise InputError(f"a must be a square matrix, not of shape {matrix.shape}")
    if len(sides) != rows or not sides.size:
        raise InputError(f"b must have {rows} rows, as a does, not the shape {sides.shape}")
    return matrix, sides
