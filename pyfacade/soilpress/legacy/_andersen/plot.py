"""Fitted pressures against depth."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import soilpress.legacy._andersen.model as data
from soilpress._shared.drawing.canvas import join_legends, legend_below
from soilpress._shared.drawing.figures import Picture

if TYPE_CHECKING:
    from soilpress.legacy._andersen.results import AllFits, LoadFit

# The readings of each of the paper's figures, and its first and last case.
_FIGURES = {13: ("deflection", 1, 5), 14: ("strain", 1, 5), 15: ("strain", 6, 8), 16: ("curvature", 1, 5)}


def single(fit: "LoadFit") -> Picture:
    return Picture({"pressure": partial(_draw_fit, fit=fit)})


def figures_13_to_16(result: "AllFits") -> Picture:
    panels = {f"figure_{number}": partial(_draw_figure, result=result, number=number) for number in _FIGURES}
    return Picture(panels, partial(_overview, result=result))


def _draw_fit(axes: Axes, fit: "LoadFit") -> None:
    x = np.linspace(*fit.loaded, 101)
    axes.plot(fit.pressure(x), x)
    axes.set(xlabel="fitted pressure", ylabel="distance from the pinned end", ylim=(fit.loaded[1], 0))
    axes.set_title(f"Inferred inputs: {', '.join(fit.inferred)}" if fit.inferred else "", fontsize="small")
    axes.grid(alpha=0.3)


def _overview(figure: Figure, result: "AllFits") -> None:
    figure.set_size_inches(13, 5.5)
    panels = figure.subplots(1, len(_FIGURES), sharex=True, sharey=True)
    for axes, number in zip(panels, _FIGURES, strict=True):
        _draw_figure(axes, result, number)
        axes.label_outer()
    join_legends(figure, panels, columns=11)
    figure.suptitle(f"Andersen and Mukhopadhyay (1950), by {result.arithmetic} arithmetic")


def _draw_figure(axes: Axes, result: "AllFits", number: int) -> None:
    readings, first, last = _FIGURES[number]
    x = np.linspace(data.LOAD_START, data.SPAN, 101)
    axes.plot([], [], "k--", label="line")
    axes.plot([], [], "k-", label="parabola")
    axes.plot([0, data.RANKINE_PSF / 12], x[[0, -1]], "k:", linewidth=2, label="Rankine", zorder=3)
    for case in range(first, last + 1):
        line, parabola = result.fits[readings][case - 1]
        axes.plot(line.pressure(x), x, "--", color=f"C{case - 1}", linewidth=1.2)
        axes.plot(parabola.pressure(x), x, color=f"C{case - 1}", linewidth=1.2, label=f"case {case}")
    inferred = f"inferred: {line.inferred[0]}\n{', '.join(line.inferred[1:])}"
    axes.set_title(f"Fig. {number}: from {readings}\n{inferred}", fontsize="medium")
    axes.set(xlabel="pressure (lb/ft per inch of width)", ylabel="distance from the top (ft)", ylim=x[[-1, 0]])
    axes.grid(alpha=0.3)
    legend_below(axes, columns=4)
