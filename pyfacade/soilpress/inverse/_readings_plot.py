"""The surveys of a file against depth, with no wall."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from soilpress._shared.checks import Floats

_MOST_DRAWN = 60
_MOST_NAMED = 10


def profiles(
    figure: Figure, depth: Floats, panels: Mapping[str, Floats], names: Sequence[str], labels: tuple[str, str]
) -> None:
    """A line for each survey in each panel, darker for the later. `labels` are those of the depth and the figure."""
    figure.set_size_inches(4.5 + 3 * len(panels), 6.5)
    row = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    order = np.argsort(depth)
    drawn = _spread_out(len(names), _MOST_DRAWN)
    named = drawn[_spread_out(len(drawn), _MOST_NAMED)]
    shades = colormaps["viridis"](np.linspace(0, 0.85, len(drawn))[::-1]) if len(drawn) > 1 else ["C0"]
    marker = "o" if len(depth) < 80 else ""
    lines = {}
    for axes, (label, values) in zip(row, panels.items(), strict=True):
        for survey, shade in zip(drawn, shades, strict=True):
            (lines[survey],) = axes.plot(values[order, survey], depth[order], color=shade, marker=marker, markersize=3)
        axes.axvline(0, color="0.4", linewidth=0.8)
        axes.grid(alpha=0.3)
        axes.locator_params(axis="x", nbins=6 if len(panels) == 1 else 4)
        axes.set_xlabel(label)
    row[0].invert_yaxis()
    row[0].set_ylabel(labels[0])
    figure.suptitle(labels[1][:60])
    entries = [names[survey][:30] for survey in named]
    title = "surveys" if len(drawn) == len(names) else f"{len(drawn)} of {len(names)} surveys"
    figure.legend([lines[each] for each in named], entries, title=title, loc="outside right center")


def _spread_out(count: int, most: int) -> np.ndarray:
    """At most so many indices, with the first and the last among them."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
