"""The verdict on one printed figure, and verdicts gathered by table, paper and run."""

import math
from collections import Counter
from dataclasses import field, replace
from decimal import Decimal
from typing import Any

from soilpress._shared.results.result import Drawable, Result, record

VERDICTS = {
    "equal": "equal at the printed digit",
    "erratum": "equal after a listed erratum",
    "close": "within the last digits, or the stated tolerance",
    "unexplained": "known not to follow from the paper's own method",
    "failed": "failed",
}
SOURCES = {
    "printed": "printed in a publication",
    "listing": "recomputed by PSIT's repaired listing",
    "closed form": "recomputed from a closed form",
}


@record
class Cell(Result):
    """One printed figure beside the computed one, with a key of `VERDICTS`."""

    row: str
    column: str
    published: float
    corrected: float | None
    computed: float | None
    """None if it is not finite."""
    decimals: int
    tolerance: float
    verdict: str
    note: str

    def unexplained(self, reason: str) -> "Cell":
        """Mark a figure that is known not to follow. Should it come to match, the mark is wrong and fails."""
        return replace(self, verdict="unexplained" if self.verdict == "failed" else "failed", note=reason)


def judge(
    row: str,
    column: str,
    printed: str,
    computed: float,
    tolerance: float = 0,
    corrected: str = "",
    note: str = "",
) -> Cell:
    """Compare at the last digit of `printed` (or of its correction), then within `tolerance`."""
    reference = corrected or printed
    decimals = -int(Decimal(reference).as_tuple().exponent)
    miss = abs(computed - float(reference))
    half_digit = 0.5 * 10.0**-decimals
    if miss <= half_digit * (1 + 1e-9):  # a tie may have been rounded either way
        verdict = "erratum" if corrected else "equal"
    else:
        verdict = "close" if miss <= tolerance else "failed"
    return Cell(
        row=row,
        column=column,
        published=float(printed),
        corrected=float(corrected) if corrected else None,
        computed=float(computed) if math.isfinite(computed) else None,
        decimals=decimals,
        tolerance=tolerance,
        verdict=verdict,
        note=note,
    )


@record
class Comparison(Result):
    """The cells of one table."""

    name: str
    cells: tuple[Cell, ...]
    note: str = ""
    picture: Drawable | None = field(default=None, repr=False)
    source: str = "printed"
    """Where the figures to be matched come from: a key of `SOURCES`."""

    @property
    def counts(self) -> dict[str, int]:
        """The number of cells that have each verdict."""
        found = Counter(cell.verdict for cell in self.cells)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def passed(self) -> bool:
        """Whether no figure failed."""
        return not self.counts["failed"]

    def to_dict(self) -> dict[str, Any]:
        cells = [cell.to_dict() for cell in self.cells]
        return {"name": self.name, "note": self.note, "source": self.source, "counts": self.counts, "cells": cells}


@record
class Paper(Result):
    """One paper's tables, and a line each on what was compared, corrected and left unchecked."""

    name: str
    title: str
    tables: tuple[Comparison, ...]
    compared: str
    corrected: str
    unchecked: str

    @property
    def total(self) -> Comparison:
        """The cells of all the tables, as one."""
        return Comparison("all", tuple(cell for table in self.tables for cell in table.cells))


@record
class Report(Result):
    """The papers of one verification."""

    papers: tuple[Paper, ...]

    @property
    def passed(self) -> bool:
        """Whether no figure of any paper failed."""
        return all(paper.total.passed for paper in self.papers)

    @property
    def by_source(self) -> dict[str, Comparison]:
        """The cells of all the papers, under each key of `SOURCES` that has any."""
        cells: dict[str, list[Cell]] = {source: [] for source in SOURCES}
        for paper in self.papers:
            for table in paper.tables:
                cells[table.source] += table.cells
        return {
            source: Comparison(SOURCES[source], tuple(found), source=source) for source, found in cells.items() if found
        }

    def to_dict(self) -> dict[str, Any]:
        counts = {source: group.counts for source, group in self.by_source.items()}
        return {"passed": self.passed, "by_source": counts, **super().to_dict()}
