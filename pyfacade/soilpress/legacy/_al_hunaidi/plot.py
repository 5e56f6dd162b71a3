"""Tractions drawn around the thesis's shapes, in place of PIPEPLO, CIRPLO and TRIPLO."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from soilpress._shared.checks import Floats
from soilpress._shared.drawing.canvas import BLUE, ORANGE, TENSION, join_legends, legend_below
from soilpress._shared.drawing.figures import Picture

if TYPE_CHECKING:
    from soilpress.legacy._al_hunaidi.results import ContactResult, FootingResult, PipeResult


class _Style(NamedTuple):
    """How one kind of traction is drawn. The body is symmetric, so each kind takes one half of it."""

    kind: str
    half: str
    positive: str
    positive_colour: str
    negative: str
    negative_colour: str


_STYLES = (
    _Style("normal", "left", "compression", BLUE, "tension", TENSION),
    _Style("tangential", "right", "clockwise", ORANGE, "anticlockwise", "#f5cba3"),
)
_LONGEST_BAR = 0.6  # of the body's half width


def pipe(result: "PipeResult") -> Picture:
    return _picture(result, {"outer": "Disturbance", "original": "Original (at rest)", "final": "Final"})


def footing(result: "FootingResult") -> Picture:
    return _picture(result, {"lower": "Lower face", "upper": "Upper face"})


def _picture(result: "ContactResult", titles: dict[str, str]) -> Picture:
    """Return a panel for each face that has a title."""
    panels = {face: partial(_panel, result=result, face=face, title=title) for face, title in titles.items()}
    return Picture(panels, partial(_overview, result=result, titles=titles))


def _overview(figure: Figure, result: "ContactResult", titles: dict[str, str]) -> None:
    figure.set_size_inches(12, 5)
    panels = figure.subplots(1, len(titles), sharex=True, sharey=True)
    for axes, (face, title) in zip(panels, titles.items(), strict=True):
        _panel(axes, result, face, title)
        axes.label_outer()
    join_legends(figure, panels, columns=4)
    figure.suptitle(
        f"{result.program}, {result.inputs['segments']} segments: displacement {result.displacement:.5g} "
        "(input units; each panel has its own stress scale)"
    )


def _panel(axes: Axes, result: "ContactResult", face: str, title: str) -> None:
    columns = result.columns()
    stresses = [columns[f"{face}_{style.kind}"] for style in _STYLES]
    peak = np.abs(stresses).max()
    half_width = result.outline[:, 1].max()
    scale = _LONGEST_BAR * half_width / peak if peak > 0 else 0.0
    if face == "lower":  # its bars hang beneath the footing
        scale = -scale

    for style, stress in zip(_STYLES, stresses, strict=True):
        _bars(axes, result.outline, stress, scale, style)
        title += f"\n{style.kind} {stress.min():.5g} to {stress.max():.5g}"
    axes.set_title(title, fontsize="medium")
    axes.set(xlabel="offset", ylabel="depth", aspect="equal")
    axes.yaxis.set_inverted(True)
    axes.locator_params(axis="x", nbins=5)
    for style in _STYLES:
        label = f"{style.kind} ({style.half} half)"
        axes.fill([], [], color=style.positive_colour, label=f"{label}: {style.positive}")
        axes.fill([], [], color=style.negative_colour, label=f"{label}: {style.negative}")
    legend_below(axes)


def _bars(axes: Axes, outline: Floats, stress: Floats, scale: float, style: _Style) -> None:
    """Draw half the outline, and on each segment a bar as long as its stress is large."""
    depth, offset = outline.T
    drop = np.diff(depth)
    run = np.diff(offset)
    outward = np.column_stack([drop, -run]) / np.hypot(drop, run)[:, None]
    ends = np.column_stack([offset, depth])
    if style.half == "left":
        outward[:, 0] *= -1
        ends[:, 0] *= -1

    reach = outward * scale * np.abs(stress)[:, None]
    first, second = ends[:-1], ends[1:]
    corners = np.stack([first, second, second + reach, first + reach], axis=1)
    colours = [style.negative_colour if value < 0 else style.positive_colour for value in stress]
    axes.add_collection(PolyCollection(list(corners), facecolors=colours, edgecolors="face", linewidths=0.3))
    axes.plot(ends[:, 0], ends[:, 1], color="black", linewidth=1.5)
