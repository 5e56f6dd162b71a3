"""The rows of a table that belong to one casing, and to each of its surveys."""

import re
from datetime import datetime
from itertools import pairwise

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.dates import DAY_ZERO, TIME, has_date
from soilpress._shared.files.sheet_layout import Merged
from soilpress._shared.files.tables import looks_numeric
from soilpress.inverse._readers.dates import from_serial
from soilpress.inverse._readers.numbers import is_gap
from soilpress.inverse._readers.record import listed
from soilpress.inverse._readers.tables import meanings
from soilpress.inverse._readers.tables.headings import Table

_CASING = re.compile(
    r"(casing|borehole|hole|bh|inclinometer|instrument|installation|tube|location|pile|panel|monitor(ing)?[ _]?point)"
    r"[ _]?(id|no\.?|name)?",
    re.IGNORECASE,
)
_SURVEY = re.compile(
    r"(survey|stage|phase|epoch|cycle|week|day|visit|campaign|test|step|(load )?case)[ _]?(id|no\.?|number|name|#)?",
    re.IGNORECASE,
)


def one_casing(table: Table, wanted: str | None) -> tuple[Table, str, set[int]]:
    """The table with only that casing's rows, the casing's name, and the column that gave it."""
    place = _headed(table, _CASING)
    if place is None and wanted is not None:  # under any heading
        place = next((each for each in range(len(table.headings)) if wanted in table.cells(each)), None)
        if place is None:
            raise InputError(f"no column names the casing {wanted[:60]!r}")
    if place is None:
        return table, "", set()
    cells = _filled_down(table, place)
    names = list(dict.fromkeys(cells))
    if wanted is None and len(names) > 1 and not _depths_repeat(table):  # they name gauges, not casings
        return table, "", {place}
    if wanted is None and len(names) == 1:
        wanted = names[0]
    if wanted is None:
        raise InputError(f"the table holds the casings {listed(names)}: give one as casing")
    if wanted not in names:
        raise InputError(f"the table holds the casings {listed(names)}, and not {wanted[:60]!r}")
    body = [row for row, name in zip(table.body, cells, strict=True) if name == wanted]
    return table._replace(body=body), wanted, {place}


def rows_by_survey(table: Table, day_zero: datetime) -> tuple[dict[str, list[int]], set[int]]:
    """The indices of each survey's rows, and the columns that tell the surveys apart. Both are empty if none does."""
    dates = [place for place in range(len(table.headings)) if _holds_dates(table, place)]
    numbered = _headed(table, _SURVEY) if _depths_repeat(table) else None
    if dates:
        clocks = [place for place in range(len(table.headings)) if TIME.fullmatch(table.body[0].cells[place])][:1]
        surveys = _by_time(table, _telling_dates(table, dates), clocks, day_zero)
        return surveys, {*dates, *clocks} | ({numbered} if numbered is not None else set())
    if numbered is None:
        _refuse_unexplained_blocks(table)
        return {}, set()
    surveys = _grouped(_filled_down(table, numbered))
    if all(re.fullmatch(r"\d{1,9}", name) for name in surveys):
        surveys = {name: surveys[name] for name in sorted(surveys, key=int)}
    return surveys, {numbered}


def warn_of_labels(table: Table, surveys: dict[str, list[int]], keys: set[int]) -> None:
    """A column of words that changes only between the surveys may name casings, whatever its heading."""
    for place, heading in enumerate(table.headings):
        cells = table.cells(place)
        names = list(dict.fromkeys(cells))
        if place in keys or len(names) < 2 or any(looks_numeric(name) or is_gap(name) for name in names):
            continue
        if surveys and all(len({cells[row] for row in rows}) == 1 for rows in surveys.values()):
            warn(f"the surveys differ in {heading.name[:60]!r}: if {listed(names)} are casings, give one as casing")


def _refuse_unexplained_blocks(table: Table) -> None:
    """If the depths come round again, a column that changes only between the rounds may name surveys or axes."""
    rounds = len(table.body) // len(set(table.cells(table.depth_at)))
    if rounds < 2:
        return
    depths = table.cells(table.depth_at)
    for place, heading in enumerate(table.headings):
        cells = table.cells(place)
        is_label = not heading.unit and 1 < len(set(cells)) <= min(rounds + 1, len(cells) / 2)
        if is_label and len(set(zip(cells, depths, strict=True))) == len(cells):
            raise InputError(
                f"the depths are listed again for each {heading.name[:60]!r}: if that names the surveys, "
                "head it 'Survey'; if not, keep only the rows that belong together"
            )


def _headed(table: Table, pattern: re.Pattern[str]) -> int | None:
    headings = enumerate(table.headings)
    return next((place for place, each in headings if pattern.fullmatch(each.name) and not each.unit), None)


def _depths_repeat(table: Table) -> bool:
    return len(set(table.cells(table.depth_at))) < len(table.body)


def _holds_dates(table: Table, place: int) -> bool:
    heading = table.headings[place]
    first = table.body[0].cells[place]
    if place == table.depth_at or heading.unit or is_gap(first):
        return False
    if meanings.DATE.search(heading.name):
        return has_date(from_serial(first, DAY_ZERO)) or (_depths_repeat(table) and not TIME.fullmatch(first))
    return has_date(first) and not re.fullmatch(r"[-+]?\d*[.,]?\d*([eE][-+]?\d+)?", first)


def _telling_dates(table: Table, places: list[int]) -> int:
    """Of several columns of dates, the one that varies most: the others are such as the baseline's."""
    return max(places, key=lambda place: (len(set(table.cells(place))), place))


def _by_time(table: Table, dates: int, clocks: list[int], day_zero: datetime) -> dict[str, list[int]]:
    stamps = [from_serial(cell, day_zero) for cell in _filled_down(table, dates)]
    for place in clocks:
        stamps = [f"{day} {time}" for day, time in zip(stamps, _filled_down(table, place), strict=True)]
    by_stamp = _grouped(stamps)
    for stamp, rows in by_stamp.items():
        if not has_date(stamp):
            raise InputError(f"line {table.body[rows[0]].line}: {stamp[:40]!r} is not a date, such as 2025-02-17")
    depths = table.cells(table.depth_at)
    surveys: dict[str, list[int]] = {}
    for rows in _grouped([TIME.sub("", stamp) for stamp in stamps]).values():
        # A probe may stamp each reading. A day holds several surveys only if its depths repeat.
        is_one_survey = len({depths[row] for row in rows}) == len(rows)
        for row in rows:
            surveys.setdefault(stamps[rows[0] if is_one_survey else row], []).append(row)
    return surveys


def _filled_down(table: Table, place: int) -> list[str]:
    """A name may stand only in the first of its rows, as a merged cell's does in a text file."""
    cells = table.cells(place)
    is_repeated = any(above and above == below and not isinstance(below, Merged) for above, below in pairwise(cells))
    if "" in cells and is_repeated:
        raise InputError(f"line {table.body[cells.index('')].line}: {table.headings[place].name[:60]!r} is empty")
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def _grouped(names: list[str]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for index, name in enumerate(names):
        groups.setdefault(name, []).append(index)
    return groups
