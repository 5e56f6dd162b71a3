"""The common table into which every format is turned: what a file holds, as it wrote it."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, NamedTuple, TypeAlias

from soilpress._shared.checks import Floats
from soilpress._shared.files.dates import DAY_ZERO

# What a file says of its positions. A heading such as "z" says "either"; a table without headings, "unsaid".
Vertical: TypeAlias = Literal["depth", "elevation", "either", "unsaid"]

BY_CELLS = 'To read any table as it stands, give its ranges, as in depth_cells="A2:A30" and value_cells="B2:D30"'


class Column(NamedTuple):
    name: str
    unit: str | None
    values: Floats


class Survey(NamedTuple):
    name: str
    depth: Column
    front: Column
    back: Column | None = None
    """The probe's reversed run, or the strains of the opposite face."""
    constant: float | None = None
    """What the probe reads for a sine of 1."""


class Record(NamedTuple):
    format: str
    surveys: list[Survey]
    form: Literal["reduced", "faces", "logged"] = "reduced"
    """Faces and logged values include the instrument's own zero."""
    vertical: Vertical = "depth"
    casing: str = ""
    interval: float | None = None
    """The step that the file states, in the unit of its depths."""
    day_first: bool | None = None
    """How the format writes dates, if it has a rule."""
    headed: bool = False
    """Whether each survey is a column, whose heading stays its name."""
    left_out: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    """Those of its workbook."""
    day_zero: datetime = DAY_ZERO


def listed(names: Iterable[str], most: int = 6) -> str:
    """Names for a message, of which only the first few are shown."""
    quoted = [repr(name[:60]) for name in names]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more
