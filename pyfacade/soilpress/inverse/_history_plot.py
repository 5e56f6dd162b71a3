"""All the surveys of a wall: the key figures against time, and the pressure against the deflection."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from soilpress._shared.checks import Floats
from soilpress._shared.drawing.canvas import BLUE, legend_below
from soilpress._shared.errors import muted
from soilpress._shared.report.tables import thinned
from soilpress.inverse._dimensions import DIMENSIONS
from soilpress.inverse._history import NOT_IN_PLACE
from soilpress.inverse._key_figures import verdict
from soilpress.inverse._model.stage import date_of
from soilpress.inverse._printout import history_figures

if TYPE_CHECKING:
    from soilpress.inverse._results import InverseResult

_GAP = 0.03  # between the rows of the history, as a share of its height
_MOST_MARKED = 120  # surveys
_NEAREST_LABELS = 0.015  # of the time that is shown, for each digit
_P_Y_DEPTHS = 4
_LEAST_MOVEMENT = 0.15  # of the largest, at a depth whose curve is worth drawing


def draw_history(axes: Axes, result: "InverseResult") -> None:
    """Fill the axes with a row each for the peak moment, the largest deflection and the props' forces."""
    moment, _, deflection, *forces = history_figures(result)
    groups = {"peak moment": [moment], "largest deflection": [deflection]} | (
        {"prop's force": forces} if forces else {}
    )
    height = (1 + _GAP) / len(groups) - _GAP
    rows = [axes.inset_axes((0, 1 - height - row * (height + _GAP), 1, height)) for row in range(len(groups))]
    axes.set_axis_off()
    times = _times(result)
    for row, (title, figures) in zip(rows, groups.items(), strict=True):
        for number, (name, heading, _) in enumerate(figures):
            colour, label = (f"C{(number + 1) % 10}", heading) if figures is forces else (BLUE, None)
            _draw_figure(row, result, name, times, colour, label)
            axes.plot([], [], color=colour, label=label)
        _limit_to_what_is_known(row, result, [name for name, _, _ in figures])
        unit = figures[0][2]
        row.set_ylabel(f"{title}\n({unit})" if unit else title)
        row.axhline(0, color="0.4", linewidth=0.8)
        row.grid(axis="y", alpha=0.3)
        row.tick_params(labelbottom=row is rows[-1])
        if row is not rows[0]:
            row.sharex(rows[0])
    _mark_stages(rows, result, times)
    _label_times(rows[-1], result)
    axes.fill_between([], [], color="0.5", alpha=0.25, linewidth=0, label="95 % band")
    axes.plot([], [], "o", color="0.3", markerfacecolor="white", markersize=4, label="rough, or not determined")
    legend_below(axes, columns=5)


def _times(result: "InverseResult") -> Floats:
    """Return each survey's date as matplotlib counts them, or else its place in the list."""
    times = result._fit.built.times
    return np.asarray(dates.date2num(times) if _is_dated(result) else np.arange(len(times)), float)


def _is_dated(result: "InverseResult") -> bool:
    """Whether the dates tell the surveys apart, as those of a test that took one day do not."""
    times = result._fit.built.times
    return all(times) and 2 * len(set(times)) > len(times)


def _draw_figure(axes: Axes, result: "InverseResult", name: str, times: Floats, colour: str, label: str | None) -> None:
    order = result._fit.built.order
    verdicts = result.history[f"{name}_verdict"][order]
    value, low, high = (
        np.where(verdicts == NOT_IN_PLACE, np.nan, result.history[name + end][order]) for end in ("", "_low", "_high")
    )
    times = times[order]
    # The peak may pass from one sign to the other, and a line across would show values that it never had.
    turns = np.flatnonzero((value[1:] * value[:-1] < 0) & (label is None)) + 1
    broken_times, broken_value, broken_low, broken_high = np.insert([times, value, low, high], turns, np.nan, axis=1)
    axes.fill_between(broken_times, broken_low, broken_high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(broken_times, broken_value, color=colour, linewidth=1.2, label=label)
    size = 4 if len(times) <= _MOST_MARKED else 1.5
    is_determined = verdicts == verdict(True, False)
    axes.plot(times[is_determined], value[is_determined], "o", color=colour, markersize=size)
    axes.plot(times[~is_determined], value[~is_determined], "o", color=colour, markersize=size, markerfacecolor="white")
    is_alone = np.convolve(~np.isnan(broken_value), [1, 0, 1])[1:-1] == 0
    axes.vlines(broken_times[is_alone], broken_low[is_alone], broken_high[is_alone], colour, alpha=0.3, linewidth=4)


def _limit_to_what_is_known(axes: Axes, result: "InverseResult", names: list[str]) -> None:
    """Let the band of a figure that is not determined run off the plot, or it would dwarf the rest."""
    shown = [np.zeros(1)]
    for name in names:
        is_known = result.history[f"{name}_verdict"] != verdict(False, False)
        shown += [result.history[name], *(result.history[name + end][is_known] for end in ("_low", "_high"))]
    values = np.concatenate(shown)
    if margin := 0.15 * np.ptp(values):
        axes.set_ylim(values.min() - margin, values.max() + margin)


def _mark_stages(rows: list[Axes], result: "InverseResult", times: Floats) -> None:
    """Draw a line where each stage starts, and number it. Those that would crowd the last are left out."""
    built = result._fit.built
    first, last = rows[0].get_xlim()
    labelled = -np.inf
    for number, stage in enumerate(result.wall.stages, 1):
        if (date := date_of(stage)) and _is_dated(result):
            start = float(dates.date2num(date))
        else:
            start = times[built.stages >= number].min(initial=np.inf) - 0.25 * (not _is_dated(result))
        if number == built.stages.min():
            start = max(start, first)
        if not first <= start <= last or start - labelled < _NEAREST_LABELS * len(str(number)) * (last - first):
            continue
        for row in rows:
            row.axvline(start, color="0.5", linewidth=0.7, linestyle=":")
        above = rows[0].get_xaxis_transform()
        rows[0].text(start, 1.02, str(number), transform=above, horizontalalignment="center", fontsize="small")
        labelled = start
    rows[0].set_xlim(first, last)
    rows[0].set_title("History, and the start of each stage" if result.wall.stages else "History", pad=16)


def _label_times(axes: Axes, result: "InverseResult") -> None:
    if _is_dated(result):
        locator = dates.AutoDateLocator()
        axes.xaxis.set(major_locator=locator, major_formatter=dates.ConciseDateFormatter(locator))
        return
    ticks = thinned(len(result.names), 8 if max(map(len, result.names)) <= 10 else 4)
    axes.set_xticks(ticks, [result.names[tick][:20] for tick in ticks], fontsize="small")
    axes.set_xlabel("survey")


def draw_p_y(axes: Axes, result: "InverseResult") -> None:
    """Draw the pressure against the deflection at a few depths, from survey to survey."""
    order = result._fit.built.order
    depths = _p_y_depths(result)
    deflection = result.deflection(depths)[:, order]
    with muted():  # the bars say how well it is determined
        pressure = result.pressure(depths)[:, order]
    reach = result.band(depths)[1][:, order] - pressure
    marked = max(len(order) // 12, 1)
    for depth, y, p, bars in zip(depths, deflection, pressure, reach, strict=True):
        label = f"at {depth:g} {result.units.length or ''}".rstrip()
        axes.errorbar(y, p, bars, fmt="o-", markersize=3, linewidth=1.2, elinewidth=0.6, errorevery=marked, label=label)
    axes.axhline(0, color="0.4", linewidth=0.8)
    axes.axvline(0, color="0.4", linewidth=0.8)
    if (deflection * pressure).sum() < 0:  # so that the soil's resistance rises with the movement, as is usual
        axes.invert_yaxis()
    axes.set_xlabel(result.units.label("deflection", DIMENSIONS["deflection"]))
    axes.set_ylabel(result.units.label("pressure", DIMENSIONS["pressure"]))
    title = "Pressure against deflection, with 95 % bands"
    if any(datum.held and not datum.is_surveyed for datum in result._datums):
        title += "\nThe deflection leaves out the rigid movement:\nsurvey the head to find it"
    axes.set_title(title, fontsize="medium")
    axes.grid(alpha=0.3)
    axes.locator_params(axis="x", nbins=5)
    legend_below(axes, columns=_P_Y_DEPTHS)


def _p_y_depths(result: "InverseResult") -> Floats:
    """Return a few round depths, spread over the loaded part of the wall that moves."""
    depth = np.linspace(0, result.wall.length, 61)
    movement = np.abs(result.deflection(depth)).max(axis=1)
    with muted():
        movement *= result.pressure(depth).any(axis=1)
    moving = depth[movement >= _LEAST_MOVEMENT * movement.max()]
    chosen = np.quantile(moving, (np.arange(_P_Y_DEPTHS) + 0.5) / _P_Y_DEPTHS, method="nearest")
    rounded = chosen.round(2 - int(np.floor(np.log10(result.wall.length))))
    return np.unique(rounded.clip(0, result.wall.length))
