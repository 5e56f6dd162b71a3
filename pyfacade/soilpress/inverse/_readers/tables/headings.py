"""The head of a table of readings: its row of headings, the column of depths, and the units."""

import re
from itertools import zip_longest
from typing import NamedTuple

from soilpress._shared.errors import InputError
from soilpress._shared.files.sheet_layout import Merged
from soilpress._shared.files.tables import Row, looks_numeric
from soilpress.inverse._readers.numbers import is_gap
from soilpress.inverse._readers.record import Vertical
from soilpress.inverse._readers.tables.meanings import vertical_of
from soilpress.inverse._readers.units import is_unit

_BRACKETED_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]+)[)\]]")
_TRAILING_UNIT = re.compile(r"(.*[^\W\d])(?:_|,? | / )(\S*[a-z])", re.IGNORECASE)
_ALONG_FIBRE = re.compile(r"((fibre|fiber|cable) )?(distance|position|length|x)\b", re.IGNORECASE)
_ROWS_SEARCHED = 200
_LONGEST_HEADING = 200


class Heading(NamedTuple):
    text: str
    name: str
    """The text without its unit."""
    unit: str | None
    own_name: str = ""
    """Under a merged heading, its last line alone."""

    @classmethod
    def parse(cls, text: str) -> "Heading":
        start = text[:_LONGEST_HEADING]
        found = _BRACKETED_UNIT.fullmatch(start) or _TRAILING_UNIT.fullmatch(start)
        if found:
            name, unit = found.groups()
            if is_unit(unit) and unit.lower() not in ("1", "strain"):  # these two are more likely part of the name
                return cls(text, name, unit)
        return cls(text, text, None)

    def is_called(self, name: str) -> bool:
        return name.casefold() in (self.name.casefold(), self.text.casefold(), self.own_name.casefold() or None)


class Table(NamedTuple):
    headings: list[Heading]
    line: int
    """That of the headings."""
    depth_at: int
    """The index of the column of depths."""
    body: list[Row]
    vertical: Vertical
    repeats: tuple[int, ...] = ()
    """The indices of further columns that list the same depths."""
    comment: Row | None = None
    """Above a table of numbers alone, a line after a # that has a cell for each column."""

    def cells(self, place: int) -> list[str]:
        return [row.cells[place] for row in self.body]


def find_table(rows: list[Row], depth_column: str | None, by_elevation: bool) -> Table:
    """Skip any titles, and part the headings and their units from the readings.

    Of a column of depths and one of elevations, the first is taken, unless `by_elevation`.
    """
    if not rows:
        raise InputError("there is nothing in it")
    table = _headed_table(rows, depth_column, by_elevation) or _bare_table(rows, depth_column)
    if table.body and _is_unit_row(table.body[0], table.depth_at):
        table = table._replace(headings=_with_units(table.headings, table.body[0]), body=table.body[1:])
    if not table.body:
        raise InputError(f"line {table.line}: there are no readings below the headings")
    return table


def names_positions(rows: list[Row]) -> bool:
    """Whether a row heads a column of depths or elevations."""
    own = [row.own() for row in rows[:_ROWS_SEARCHED]]
    return any(_position_columns(row, None, False) and sum(map(bool, row.cells)) > 1 for row in own)


def heading_along_fibre(rows: list[Row]) -> str | None:
    """Return the heading of a column of distances along a fibre. A setting has a number beside it."""
    for row in reversed(rows[:_ROWS_SEARCHED]):  # from below, since the head may speak of lengths too
        for place, cell in enumerate(row.cells[:10]):
            if _ALONG_FIBRE.match(cell) and row.cell(place + 1) and not looks_numeric(row.cell(place + 1)):
                return cell
    return None


def heads_positions(cell: str) -> bool:
    return bool(_vertical(cell) or _ALONG_FIBRE.match(cell))


def _headed_table(rows: list[Row], depth_column: str | None, by_elevation: bool) -> Table | None:
    """The table under a row that names the depth. If no such row has numbers under it, the fault is below the last."""
    candidate = None
    for number, row in enumerate(rows[:_ROWS_SEARCHED]):
        own = _uncommented(row.own())
        depths = _position_columns(own, depth_column, by_elevation)
        if depths and sum(map(bool, own.cells)) > 1:
            end = _end_of_head(rows, number, depths[0])
            candidate = number, end, depths
            if _begin_with_number(rows[end : end + 2], depths[0]):  # a title may speak of depth too
                break
    if candidate is None:
        return None
    number, end, depths = candidate
    row = _uncommented(rows[number])
    if any(len({each.cell(place) for place in depths}) > 1 for each in rows[end:]):
        alike = len({row.cells[place] for place in depths}) == 1
        fault = f"are headed {row.cells[depths[0]][:60]!r}, and they differ" if alike or depth_column else ""
        raise InputError(f"line {row.line}: several columns {fault or 'may be the depth; name one as depth_column'}")
    headings = _stacked([row, *rows[number + 1 : end]])
    if number and end == number + 1 and _has_merged(rows[number - 1]):
        headings = _under_groups(rows[number - 1], row, headings, depths[0])
    vertical = _vertical(row.cells[depths[0]]) or "unsaid"
    return Table(headings, row.line, depths[0], rows[end:], vertical, tuple(depths[1:]))


def _uncommented(row: Row) -> Row:
    return Row(row.line, [cell[1:].lstrip(" ") if cell.startswith("#") else cell for cell in row.cells])


def _has_merged(row: Row) -> bool:
    return any(isinstance(cell, Merged) for cell in row.cells)


def _end_of_head(rows: list[Row], number: int, depth_at: int) -> int:
    """The index of the row after the headings, which go on for as long as merged cells have others under them."""
    end = number + 1
    while end < len(rows) and not _is_unit_row(rows[end], depth_at):
        under_depth = rows[end].cell(depth_at)
        if not (isinstance(under_depth, Merged) or (_has_merged(rows[end - 1]) and not under_depth)):
            break
        end += 1
    return end


def _stacked(head: list[Row]) -> list[Heading]:
    """Each column's heading, from its cells in one or more rows. The unit is the lowest that they give."""
    headings = []
    for cells in zip_longest(*(row.cells for row in head), fillvalue=""):
        lines = [Heading.parse(str(cell)) for cell in dict.fromkeys(cells) if cell] or [Heading("", "", None)]
        unit = next((line.unit for line in reversed(lines) if line.unit), None)
        text = " ".join(line.text for line in lines)
        name = " ".join(line.name for line in lines)
        headings.append(Heading(text, name, unit, own_name=lines[-1].name))
    return headings


def _under_groups(groups: Row, row: Row, headings: list[Heading], depth_at: int) -> list[Heading]:
    """Merged cells above the depth's row may be titles. They join the headings only if those need telling apart."""
    groups = Row(groups.line, [groups.cell(place) if place != depth_at else "" for place in range(len(headings))])
    joined = _stacked([groups, row])
    names = [heading.name for heading in headings if heading.name]
    if len(set(names)) < len(names):
        return [whole if alone.text else alone for alone, whole in zip(headings, joined, strict=True)]
    return [alone._replace(unit=whole.unit) for alone, whole in zip(headings, joined, strict=True)]


def _bare_table(rows: list[Row], depth_column: str | None) -> Table:
    """A table of numbers alone has its depths first."""
    comments = [row for row in rows if row.cells[0].startswith("#")]
    rows = [row for row in rows if not row.cells[0].startswith("#")] or rows
    first = rows[0]
    if depth_column or not all(looks_numeric(cell) or is_gap(cell) for cell in first.cells):
        cure = "" if depth_column else "; depth_column can name the heading of the depths"
        raise InputError(
            f"from line {first.line} on, no column is headed {depth_column or 'depth'!r} and has others beside it{cure}"
        )
    names = ["depth"] + [f"survey {number}" for number in range(1, len(first.cells))]
    above = [_uncommented(row) for row in comments if row.line < first.line]
    fits = above and len(above[-1].cells) == len(names) and not any(map(looks_numeric, above[-1].cells))
    comment = above[-1] if fits else None
    return Table([Heading.parse(name) for name in names], first.line, 0, rows, "unsaid", comment=comment)


def _position_columns(row: Row, depth_column: str | None, by_elevation: bool) -> list[int]:
    """The places in a row whose cells may head the depths or the elevations."""
    cells = [cell[:_LONGEST_HEADING] for cell in row.cells]
    if depth_column:
        return [place for place, cell in enumerate(cells) if Heading.parse(cell).is_called(depth_column)]
    said = [_vertical(cell) for cell in cells]
    preferred = ("elevation", "either", "depth") if by_elevation else ("depth", "either", "elevation")
    best = next((vertical for vertical in preferred if vertical in said), None)
    return [place for place, vertical in enumerate(said) if best and vertical == best]


def _vertical(cell: str) -> Vertical | None:
    is_z = Heading.parse(cell).name.lstrip("# ").lower() == "z"
    return vertical_of(cell[:_LONGEST_HEADING]) or ("either" if is_z else None)


def _begin_with_number(rows: list[Row], column: int) -> bool:
    """Whether the first of these rows that does not hold units has a number in the column."""
    for row in rows:
        if not _is_unit_row(row, column):
            return looks_numeric(row.cell(column))
    return False


def _is_unit_row(row: Row, depth_at: int) -> bool:
    if any(looks_numeric(cell) and not is_unit(cell) for cell in row.cells):
        return False
    under_depth = row.own().cell(depth_at)
    if not under_depth:
        return any(map(is_unit, row.cells))
    return is_unit(under_depth) and under_depth not in ("1", "-")


def _with_units(headings: list[Heading], row: Row) -> list[Heading]:
    completed = []
    for heading, cell in zip_longest(headings, row.cells[: len(headings)]):
        unit = "" if isinstance(cell, Merged) and cell == heading.text else (cell or "").strip("()[] ")
        if heading.unit and unit and heading.unit.lower() != unit.lower():
            raise InputError(f"line {row.line}: the unit {unit[:40]!r} is under a heading in {heading.unit!r}")
        completed.append(heading._replace(unit=unit or heading.unit))
    return completed
