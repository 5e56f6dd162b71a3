"""A verification as one self-contained page."""

from collections.abc import Sequence

from soilpress._shared.report.page import Block, Image, Marked, Paragraph, Section, Table, write_page
from soilpress._shared.results.result import FilePath
from soilpress.legacy._verdicts import SOURCES, VERDICTS, Cell, Comparison, Paper, Report
from soilpress.verify._printout import computed_text, outcome, published_text, summary, verdicts_shown

_DOTS_PER_INCH = 80  # there are many pictures, and they are large


def write_report(report: Report, path: FilePath) -> None:
    sections = [_overview(report), *map(_paper_section, report.papers)]
    write_page(path, "soilpress verification", outcome(report), sections)


def _overview(report: Report) -> Section:
    by_source = report.by_source
    blocks: list[Block] = [_counts("the figures to be matched are", list(by_source.values()))]
    if set(by_source) != {"printed"}:
        caveat = "A recomputed figure is in no publication. It tests the port, and says nothing of the paper's results."
        blocks.append(Paragraph(caveat))
    legend: list[list[str | Marked]] = [[Marked(verdict, verdict), meaning] for verdict, meaning in VERDICTS.items()]
    blocks.append(Paragraph("Each cell below has the figure to be matched above ours, in the colour of its verdict."))
    blocks.append(Table(["verdict", "meaning"], legend, prose=[1]))
    return Section("What the count is made of", blocks)


def _paper_section(paper: Paper) -> Section:
    lines = [Paragraph(f"{line}.", lead=f"{label.capitalize()}:") for label, line in summary(paper).items()]
    counts = _counts("table", [*paper.tables, paper.total])
    return Section(paper.title, [*lines, counts], [_table_section(table) for table in paper.tables])


def _counts(heading: str, tables: Sequence[Comparison]) -> Table:
    verdicts = verdicts_shown(tables)
    rows = []
    for table in tables:
        counts = [str(table.counts[verdict]) for verdict in verdicts]
        rows.append([table.name, str(len(table.cells)), *counts])
    return Table([heading, "cells", *verdicts], rows, prose=[0])


def _table_section(table: Comparison) -> Section:
    single = [cell for cell in table.cells if not cell.row]
    in_rows = [cell for cell in table.cells if cell.row]
    noted = [cell for cell in table.cells if cell.note]

    note = f" Note: {table.note}." if table.note else ""
    blocks: list[Block] = [Paragraph(f"The figures are {SOURCES[table.source]}.{note}")]
    if single:
        blocks.append(Table([], [[cell.column, _marked(cell)] for cell in single], prose=[0]))
    if in_rows:
        blocks.append(_grid(in_rows))
    if noted:
        blocks.append(_errata(noted))
    if table.picture:
        blocks.append(Image.of(table.picture.plot(), table.name, _DOTS_PER_INCH))
    return Section(table.name, blocks)


def _grid(cells: Sequence[Cell]) -> Table:
    marked = {(cell.row, cell.column): _marked(cell) for cell in cells}
    labels = dict.fromkeys(cell.row for cell in cells)
    columns = dict.fromkeys(cell.column for cell in cells)
    rows = [[label, *(marked.get((label, column), "") for column in columns)] for label in labels]
    return Table(["", *(column.replace("_", " ") for column in columns)], rows)


def _errata(cells: Sequence[Cell]) -> Table:
    rows = []
    for cell in cells:
        corrected = "" if cell.corrected is None else str(cell.corrected)
        rows.append([f"{cell.column} {cell.row}", published_text(cell), corrected, cell.note])
    return Table(["errata and notes", "scanned", "corrected", "evidence"], rows, prose=[0, 3])


def _marked(cell: Cell) -> Marked:
    return Marked(published_text(cell), cell.verdict, below=computed_text(cell))
