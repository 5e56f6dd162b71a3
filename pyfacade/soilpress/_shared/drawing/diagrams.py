"""A stress, force or moment drawn on the outline of a structure, with its peaks labelled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import NDArray

from soilpress._shared.checks import Floats, Integers
from soilpress._shared.drawing.canvas import BLUE, ORANGE, TENSION
from soilpress._shared.drawing.symbols import figure_text, note

_REACH = 0.28  # of the structure's size: the length of the largest ordinate
_APART = 0.4  # of the structure's size: the least distance between labels
_LABEL_ROOM = (0.32, 0.2)  # of the structure's size: across, and up
_MOST_LABELS = 10
_CONTACT = {"slip": ("slips", "o", "#f2b705"), "parted": ("no contact", "X", "black")}
_CUT_OFF = 1.3  # of the largest bounded value


class Style(NamedTuple):
    """What each sign means, and its colour."""

    positive: str
    positive_colour: str
    negative: str
    negative_colour: str
    positive_inside: bool = False
    """Whether positive values are drawn inside the outline. All others are drawn outside."""


DIRECT = Style("compression", BLUE, "tension", TENSION)
SHEAR = Style("clockwise", ORANGE, "anticlockwise", "#2a8c82")
WALL_SHEAR = SHEAR._replace(positive="moment rises clockwise", negative="moment falls clockwise")
MOMENT = Style("inner face in tension", TENSION, "outer face in tension", "#e58fa8", positive_inside=True)


class Outline(NamedTuple):
    """The points of a structure at which values are known, as rows in the axes of the plot."""

    points: Floats
    outward: Floats
    """The unit normals."""
    sides: Integers
    """Each pair of points that are neighbours on one face."""
    bounded: NDArray[np.bool_]
    """False beside a corner at which the theory's value is infinite, so that no peak is read there."""

    @property
    def size(self) -> float:
        return float(np.ptp(self.points, axis=0).max())


def diagram(axes: Axes, parts: Sequence[tuple[Outline, Floats]], style: Style, negligible: float = 0) -> None:
    """Draw the values on each outline, all to one scale. Those no larger than `negligible` are rounding, and so zero.

    If y runs downward, the axes must already say so.
    """
    parts = [(outline, np.where(np.abs(values) > negligible, values, 0)) for outline, values in parts]
    largest = max(np.abs(values[outline.bounded]).max() for outline, values in parts)
    size = max(outline.size for outline, _ in parts)
    scale = _REACH * size / largest if largest else 0
    for outline, values in parts:
        shown = np.clip(values, -_CUT_OFF * largest, _CUT_OFF * largest)
        ordinates = -shown if style.positive_inside else np.abs(shown)
        tips = outline.points + scale * ordinates[:, None] * outline.outward
        _shade(axes, outline, tips, shown, style)
        for peak in _peaks(outline, values, tips, _APART * size):
            _label(axes, tips[peak], outline.outward[peak] * (-1 if ordinates[peak] < 0 else 1), values[peak])
        margin = size * (_REACH + np.array(_LABEL_ROOM))
        axes.update_datalim([outline.points.min(axis=0) - margin, outline.points.max(axis=0) + margin])
    axes.margins(0)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.locator_params(nbins=5)


def mark_contact(axes: Axes, outline: Outline, contact: NDArray[np.str_]) -> None:
    """Mark where the soil slips or has parted, just behind the outline."""
    just_inside = outline.points - 0.035 * outline.size * outline.outward
    for state, (label, marker, colour) in _CONTACT.items():
        x, y = just_inside[contact == state].T
        if len(x):
            axes.plot(x, y, marker, color="black", mfc=colour, markersize=4.5, markeredgewidth=0.4, label=label)


def _shade(axes: Axes, outline: Outline, tips: Floats, values: Floats, style: Style) -> None:
    """Fill between the outline and the tips. A side along which the sign changes is split at its zero."""
    positive: list[Floats] = []
    negative: list[Floats] = []
    for start, end in outline.sides:
        first, last = outline.points[[start, end]]
        if values[start] * values[end] < 0:
            zero = first + (last - first) * values[start] / (values[start] - values[end])
            pieces = [(values[start], [first, tips[start], zero, zero]), (values[end], [zero, zero, tips[end], last])]
        else:
            pieces = [(values[start] + values[end], [first, tips[start], tips[end], last])]
        for value, corners in pieces:
            if value:
                (positive if value > 0 else negative).append(np.array(corners))

    for shapes, label, colour in (
        (positive, style.positive, style.positive_colour),
        (negative, style.negative, style.negative_colour),
    ):
        if shapes:
            axes.add_collection(PolyCollection(shapes, facecolors=colour, alpha=0.5, linewidths=0, label=label))
            axes.add_collection(LineCollection([shape[1:3] for shape in shapes], colors=colour, linewidths=1.2))


def _peaks(outline: Outline, values: Floats, tips: Floats, apart: float) -> list[int]:
    """Return the points to label: the largest value and the least, then other turning points that have room."""
    start, end = outline.sides.T
    has_higher = np.zeros(len(values), bool)
    has_lower = np.zeros(len(values), bool)
    for here, there in ((start, end), (end, start)):
        has_higher[here[values[there] > values[here]]] = True
        has_lower[here[values[there] < values[here]]] = True
    by_size = np.argsort(-np.abs(values), kind="stable")
    by_size = by_size[outline.bounded[by_size]]
    turning = by_size[(has_higher != has_lower)[by_size]]

    chosen = [int(by_size[0])]
    opposite = by_size[np.argmin(values[by_size] * np.sign(values[by_size[0]]))]
    is_peak = opposite in turning or values[opposite] * values[chosen[0]] < 0
    if is_peak and np.linalg.norm(tips[opposite] - tips[chosen[0]]) > apart / 4:
        chosen.append(int(opposite))
    for point in turning:
        is_clear = np.linalg.norm(tips[chosen] - tips[point], axis=1).min() > apart
        if is_clear and len(chosen) < _MOST_LABELS and abs(values[point]) > 0.05 * abs(values[chosen[0]]):
            chosen.append(int(point))
    return chosen


def _label(axes: Axes, tip: Floats, away: Floats, value: float) -> None:
    right, up = np.sign(away) * (np.abs(away) > 0.4)
    if axes.yaxis_inverted():
        up = -up
    axes.plot(*tip, "k.", markersize=4, zorder=4)
    note(axes, figure_text(value), (tip[0], tip[1]), (4 * right, 4 * up), "black")
