"""A result's table as a pandas frame, and as the short HTML that a notebook shows."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pandas import DataFrame

Table: TypeAlias = Mapping[str, NDArray[Any] | Sequence[object]]
"""Columns of one length, by name."""

_MOST_ROWS = 10
_GAP = "\N{HORIZONTAL ELLIPSIS}"


def frame_of(table: Table) -> "DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install 'soilpress[pandas]'") from error
    return pandas.DataFrame(dict(table), copy=True)


def stacked(key: str, labels: Iterable[object], tables: Iterable[Table]) -> Table:
    """Return tables that have the same columns, one under another, with each one's label in the column `key`."""
    columns: dict[str, list[object]] = {key: []}
    for label, table in zip(labels, tables, strict=True):
        columns[key] += [label] * _length(table)
        for name, values in table.items():
            columns.setdefault(name, []).extend(values)
    return columns


def html_of(heading: str, summary: Sequence[tuple[str, str]], table: Table) -> str:
    """Return a heading, the summary's names and values, and the first and last rows of the table."""
    parts = [f"<p><strong>{escape(heading)}</strong></p>"]
    if summary:
        rows = [_row([name, value], "td", "left") for name, value in summary]
        parts.append(f"<table>{''.join(rows)}</table>")
    count = _length(table)
    if count:
        shown = range(count) if count <= _MOST_ROWS else [*range(4), None, *range(count - 4, count)]
        rows = [_row(table, "th")]
        rows += [_row([_GAP if row is None else cell(values[row]) for values in table.values()], "td") for row in shown]
        parts.append(f"<table>{''.join(rows)}</table>")
    if count > _MOST_ROWS:
        parts.append(f"<p><code>to_frame()</code> has all {count} rows.</p>")
    # The classes keep a notebook from typesetting the user's dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def cell(value: object) -> str:
    return f"{value + 0.0:.6g}" if isinstance(value, float | np.floating) else str(value)


def _row(texts: Iterable[str], tag: str, side: str = "right") -> str:
    cells = [f'<{tag} style="text-align: {side}">{escape(text)}</{tag}>' for text in texts]
    return f"<tr>{''.join(cells)}</tr>"


def _length(table: Table) -> int:
    return max(map(len, table.values()), default=0)
