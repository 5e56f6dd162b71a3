"""Any table, by the ranges of its depths, its values and its names."""

from typing import Literal

import numpy as np

from soilpress._shared.errors import InputError
from soilpress._shared.files.ranges import Range
from soilpress._shared.files.sheet_layout import Merged
from soilpress._shared.files.tables import Grid, Row
from soilpress._shared.files.workbook import MAX_CELLS
from soilpress.inverse._model.readings import MAX_SURVEYS
from soilpress.inverse._readers.formats.table import columns_of
from soilpress.inverse._readers.numbers import is_gap
from soilpress.inverse._readers.options import Options
from soilpress.inverse._readers.record import Column, Record, Survey, listed
from soilpress.inverse._readers.tables.columns import all_of
from soilpress.inverse._readers.tables.headings import Heading, Table


class _Sheet:
    def __init__(self, grid: Grid) -> None:
        self._rows = {row.line: row for row in grid.rows}
        self._last_line = max(self._rows, default=0)
        self._width = max((len(row.cells) for row in grid.rows), default=0)

    def texts(self, strip: Range) -> list[str]:
        """The cells of one row or column, as far as the file goes."""
        lines = range(strip.lines.start, min(strip.lines.stop, self._last_line + 1))
        columns = range(strip.columns.start, min(strip.columns.stop, self._width))
        return [self._rows.get(line, Row(line, [])).cell(column) for line in lines for column in columns]


def read(grid: Grid, options: Options) -> Record:
    sheet = _Sheet(grid)
    depth = _depth_range(options.cells.depth) if options.cells.depth else _first_strip(options.cells.values[0])
    runs_down = len(depth.columns) == 1
    strips = [strip for block in options.cells.values for strip in _surveys_in(block, depth, runs_down)]
    texts = [sheet.texts(depth), *map(sheet.texts, strips)]
    count = max(map(len, texts))
    if count * len(texts) > MAX_CELLS:
        raise InputError(f"value_cells has more than the limit of {MAX_CELLS} cells")
    texts = [cells + [""] * (count - len(cells)) for cells in texts]
    for strip, cells in zip([depth, *strips], texts, strict=True):
        if all(map(is_gap, cells)) and (strip is depth or len(strips) == 1):
            raise InputError(f"there is nothing in {strip}" + (f"; {_parted(grid)}" if grid.delimiter else ""))
    if options.depth_step:
        texts[0] = [str(number) for number in range(count)]

    # The table is turned, if need be, so that its depths run down.
    lines = depth.lines if runs_down else [depth.lines[0]] * count
    body = [Row(line, list(cells)) for line, cells in zip(lines, zip(*texts, strict=True), strict=False)]
    headings = [Heading(str(depth), str(depth), None), *_headings(sheet, strips, options)]
    table = Table(headings, depth.lines[0], 0, body, "unsaid")
    choice = all_of(table, options)
    places = [place for pick in choice.picks for place in (pick.front, pick.back) if place is not None]
    columns = columns_of(table, [0, *places], grid.delimiter, options, choice.are_faces)
    if options.depth_step:
        places_along = np.round(options.depth_step * columns[0].values, 12)
        columns[0] = Column("depth_step", options.depth_unit or options.length_unit, places_along)
    has_depth = ~np.isnan(columns[0].values)
    columns = {place: column._replace(values=column.values[has_depth]) for place, column in columns.items()}
    surveys = [
        Survey(pick.name, columns[0], columns[pick.front], None if pick.back is None else columns[pick.back])
        for pick in choice.picks
    ]
    form: Literal["faces", "reduced"] = "faces" if choice.are_faces else "reduced"
    are_negative_depths = options.top_elevation is None and (columns[0].values <= 0).all()
    return Record("cells", surveys, form, "depth" if are_negative_depths else "unsaid", headed=True)


def _depth_range(ranges: tuple[Range, ...]) -> Range:
    depth = ranges[0]
    if len(ranges) > 1 or min(len(depth.lines), len(depth.columns)) > 1:
        raise InputError("depth_cells must be one range, in a single column or a single row")
    return depth


def _first_strip(block: Range) -> Range:
    """Return the first survey in values that have no depths beside them. A single row runs across."""
    if 1 < len(block.lines) < len(block.columns):
        raise InputError(f"{block} is wider than it is long: if each row is a survey, give each as a range of its own")
    return block if len(block.lines) == 1 else block._replace(columns=block.columns[:1])


def _surveys_in(block: Range, depth: Range, runs_down: bool) -> list[Range]:
    """The strips of a range of values, each as long as the depths."""
    length = len(block.lines if runs_down else block.columns)
    needed = len(depth.lines if runs_down else depth.columns)
    if length != needed:
        along = "rows" if runs_down else "columns"
        raise InputError(f"{block} has {length} {along}, but the depths in {depth} have {needed}")
    if len(block.columns if runs_down else block.lines) > MAX_SURVEYS:
        raise InputError(f"{block} has more than the limit of {MAX_SURVEYS} surveys")
    if runs_down:
        return [block._replace(columns=range(column, column + 1)) for column in block.columns]
    return [block._replace(lines=range(line, line + 1)) for line in block.lines]


def _headings(sheet: _Sheet, strips: list[Range], options: Options) -> list[Heading]:
    """A survey without a name is called by its range. Empty cells are passed over, and a merged one may count once."""
    if not options.cells.names:
        return [Heading(str(strip), str(strip), None) for strip in strips]
    if sum(len(each.lines) * len(each.columns) for each in options.cells.names) > 10 * MAX_SURVEYS:
        raise InputError("name_cells has far more cells than there can be surveys")
    names = [text for each in options.cells.names for text in sheet.texts(each) if text]
    if len(names) != len(strips):
        names = [name for name in names if not isinstance(name, Merged)]
    if len(names) != len(strips):
        raise InputError(f"name_cells holds {len(names)} names, {listed(names)}, for {len(strips)} surveys")
    return [Heading.parse(str(name)) for name in names]


def _parted(grid: Grid) -> str:
    return f"its lines were parted at each {'run of blanks' if grid.delimiter == ' ' else repr(grid.delimiter)}"
