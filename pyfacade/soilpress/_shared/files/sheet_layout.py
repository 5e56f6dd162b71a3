"""What a worksheet hides and merges. openpyxl does not tell, when it reads a sheet row by row."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import IO, NamedTuple, TypeAlias
from xml.parsers import expat

from soilpress._shared.errors import InputError
from soilpress._shared.files.ranges import Range, letters, ranges_in

Rows: TypeAlias = dict[int, list[str]]
"""The cells of each row, by its number."""

MAX_COLUMNS = 2**14  # Excel's own
MAX_MERGED_CELLS = 5_000_000
_MOST_NAMED = 4


class Merged(str):
    """The value of a merged cell, in one of its cells other than the first."""


class Layout(NamedTuple):
    hidden_lines: set[int]
    hidden_columns: set[int]
    """From 0."""
    merged: list[Range]


def layout_of(source: IO[bytes]) -> Layout:
    """Read a sheet's XML. A row without height is hidden too, and a column without width."""
    layout = Layout(set(), set(), [])
    line = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal line
        tag = tag.rpartition(":")[2]
        if tag == "row":
            line = int(float(attributes.get("r", line + 1)))
            if _is_hidden(attributes, "ht"):
                layout.hidden_lines.add(line)
        elif tag == "col" and _is_hidden(attributes, "width"):
            first = max(int(attributes["min"]), 1)
            last = min(int(attributes.get("max", first)), MAX_COLUMNS)
            layout.hidden_columns.update(range(first - 1, last))
        elif tag == "mergeCell":
            layout.merged.extend(ranges_in("a merged cell", attributes["ref"]))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(source)
    return layout


def spread_merged(rows: Rows, merged: Sequence[Range]) -> None:
    """Give each merged cell's value to its other cells, in the rows and columns that are part of a table.

    A row is not if it has nothing of its own, nor is a column that has nothing in the next row: those only make a cell
    larger. A title, which stands alone across the table, is left as one cell.
    """
    own = {line: {column for column, cell in enumerate(cells) if cell} for line, cells in rows.items() if any(cells)}
    lines = list(own)
    count = 0
    for block in merged:
        top, left = block.lines[0], block.columns[0]
        if left not in own.get(top, ()):
            continue
        first, after = bisect_left(lines, top), bisect_right(lines, block.lines[-1])
        beside = own[lines[after if after < len(lines) else first - 1]]  # the last row is judged by the one above
        count += len(block.columns) * (after - first)
        if count > MAX_MERGED_CELLS:
            raise InputError(f"the sheet has more than the limit of {MAX_MERGED_CELLS} merged cells")
        if own[top] == {left} and left <= min(beside):
            continue
        columns = [column for column in block.columns if column == left or column in beside]
        for line in lines[first:after]:
            cells = rows[line]
            cells += [""] * (columns[-1] + 1 - len(cells))
            for column in columns:
                cells[column] = cells[column] or Merged(rows[top][left])


def leave_out_hidden(rows: Rows, layout: Layout) -> None:
    """Empty the hidden cells. The others keep their places, so that a range means what the spreadsheet shows."""
    for line, cells in rows.items():
        for column in range(len(cells)):
            if line in layout.hidden_lines or column in layout.hidden_columns:
                cells[column] = ""


def hidden_in(rows: Rows, layout: Layout, only: Sequence[Range]) -> str:
    """Name the hidden rows and columns that hold anything, among the cells that are wanted."""
    lines = set()
    columns = set()
    for line, cells in rows.items():
        is_hidden = line in layout.hidden_lines
        for column in range(len(cells)) if is_hidden or layout.hidden_columns else ():
            if not cells[column] or (only and not any(each.holds(line, column) for each in only)):
                continue
            if is_hidden:
                lines.add(line)
            if column in layout.hidden_columns:
                columns.add(column)
    parts = _named("row", [str(line) for line in sorted(lines)]), _named("column", list(map(letters, sorted(columns))))
    return " and ".join(filter(None, parts))


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size) or 1) == 0


def _named(kind: str, names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return f"{kind}{'s' * (len(names) > 1)} {', '.join(names[:_MOST_NAMED])}{more}" if names else ""
