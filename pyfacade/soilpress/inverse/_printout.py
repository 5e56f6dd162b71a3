"""The command's table and CSV columns."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared.checks import Integers
from soilpress._shared.command_line.commands import four_digits, table
from soilpress._shared.report.tables import Column, left_out, text_of, thinned
from soilpress._shared.results.calculation import Headline
from soilpress.inverse._bending import CRACKING_STRAIN, USUAL_HALF_THICKNESS, Spans
from soilpress.inverse._datum import notes_of_casings
from soilpress.inverse._dimensions import DIMENSIONS
from soilpress.inverse._history import NOT_IN_PLACE
from soilpress.inverse._key_figures import KeyFigure, verdict
from soilpress.inverse._model.wall import may_crack

if TYPE_CHECKING:
    from soilpress.inverse._results import InverseResult

_TABLE_ROWS, _HISTORY_ROWS = 25, 60
_MARKS = {verdict(True, False): "", verdict(False, True): "*", verdict(False, False): "?"}
MARKS_IN_WORDS = "A figure with * is only roughly determined, and one with ? is not determined."
SINCE_BASELINE = (
    "Every figure is the change since the baseline: what the wall carried at its zero readings is not seen."
)
_SHOWN = ("pressure", "pressure_low", "pressure_high", "shear", "moment", "deflection")


def csv_columns(result: "InverseResult") -> dict[str, Iterable[object]]:
    """The profiles at the nodes, one survey after another."""
    columns: dict[str, Iterable[object]] = {
        "survey": [name for name in result.names for _ in result.depth],
        "depth": np.tile(result.depth, len(result.names)),
    }
    for name, values in result.profiles(result.depth).items():
        columns[name] = values.ravel(order="F")
    return columns


def summary(result: "InverseResult", survey: int) -> str:
    """One survey's key figures, then what was learnt of the wall, the profiles and the noise."""
    noise = ", ".join(f"{level:.3g}" for level in _of_survey(result, result.noise, survey))
    lines = [f"Survey {result.names[survey]!r}{stage_in_words(result, survey)}, with 95 % bands"]
    for name, value, unit, remark in headlines(result, survey):
        lines.append(f"{name}: {value} {unit}".rstrip() + (f", {remark}" if remark else ""))
    lines.append(SINCE_BASELINE)
    lines += [f"Note: {note}." for note in notes(result, survey)]
    lines += ["", _profile_table(result, survey), f"Noise: {noise}"]
    for number in range(len(result.readings)):
        if words := errors_in_words(result, number, survey):
            lines.append(f"readings[{number}]: {words}")
    if len(result.names) > 1:
        lines += ["", _history_table(result)]
    return "\n".join(lines)


def stage_in_words(result: "InverseResult", survey: int) -> str:
    """Return the stage and the dig level of a survey, as words to follow its name."""
    built = result._fit.built
    words = ""
    if result.wall.stages:
        words = f", in stage {built.stages[survey]}" if built.stages[survey] else ", before the first stage"
    if (level := built.wall_of(survey).dig_level) is not None:
        words += f", dug to {level:g} {result.units.length or ''}".rstrip()
    return words


def history_rows(result: "InverseResult") -> tuple[Integers, str]:
    """Return the surveys that a table of the history shows, and the words for those that it leaves out."""
    rows = thinned(len(result.names), _HISTORY_ROWS)
    return rows, left_out(len(rows), len(result.names), "surveys", "the file of --history")


def history_columns(result: "InverseResult", rows: Integers) -> list[Column]:
    """Return the columns that say which survey each row of the history is."""
    history = result.history
    columns = [Column("survey", [" ".join(result.names[row].split())[:60] for row in rows], is_prose=True)]
    if result.wall.stages:
        columns.append(Column("stage", [str(stage) for stage in history["stage"][rows]]))
    levels = ["" if level is None else f"{level:g}" for level in history["dig_level"][rows]]
    return [*columns, Column("dig level", levels, result.units.length or "")] if any(levels) else columns


def history_figures(result: "InverseResult") -> list[tuple[str, str, str]]:
    """Return the name, the heading and the unit of each figure in the history."""
    names = result.history.figures
    headings = ["peak moment", "its depth", "largest deflection"]
    headings += [f"prop at {prop.depth:g}" for prop in result._fit.as_built.drawn.props]
    quantities = ["moment", "depth", "deflection", *["force"] * (len(names) - 3)]
    return list(zip(names, headings, (result.units.of(DIMENSIONS[each]) for each in quantities), strict=True))


def history_cells(result: "InverseResult", name: str, rows: Integers) -> list[tuple[str, float, float, float]]:
    """Return one figure in some surveys: its text, with the mark of its verdict, and its value, low and high."""
    value, low, high, verdicts = (result.history[name + end][rows] for end in ("", "_low", "_high", "_verdict"))
    texts = [
        words if words == NOT_IN_PLACE else f"{number:.4g}{_MARKS[words]}"
        for number, words in zip(value, verdicts, strict=True)
    ]
    return list(zip(texts, value, low, high, strict=True))


def _history_table(result: "InverseResult") -> str:
    rows, omission = history_rows(result)
    columns = history_columns(result, rows)
    for name, heading, unit in history_figures(result):
        cells = [
            text if text == NOT_IN_PLACE else f"{text} ({float(f'{max(high - value, value - low):.2g}'):g})"
            for text, value, low, high in history_cells(result, name, rows)
        ]
        columns.append(Column(heading, cells, unit))
    caption = f"History. The furthest reach of each 95 % band is in brackets.{omission}"
    return f"{caption}\n{MARKS_IN_WORDS}\n{text_of(columns)}"


def errors_in_words(result: "InverseResult", number: int, survey: int) -> str:
    """Return what was learnt of one set's errors, or "" if they are simply its noise."""
    length_unit = result.units.length or ""
    if of_probe := result.probe_errors[number]:
        return of_probe.in_words(survey, length_unit)
    if of_gauges := result.gauge_errors[number]:
        return of_gauges.in_words(survey, result.units.of(DIMENSIONS[result.readings[number].kind]), length_unit)
    return ""


def notes(result: "InverseResult", surveys: ArrayLike) -> tuple[str, ...]:
    """Return what holds only for some walls, if it does in any of these surveys."""
    last = int(np.ravel(surveys)[-1])
    of_casings = notes_of_casings(result.wall, result.readings)
    return (
        *_note_of_cracking(result, surveys),
        *_note_of_unloading(result, last),
        *_note_of_lean(result, last),
        *of_casings,
    )


def _note_of_unloading(result: "InverseResult", survey: int) -> tuple[str, ...]:
    """A propped wall is often unloaded, and only the surveys from before it cracked can show that."""
    built = result._fit.built
    first = int(built.order[0]) if built.remembers else survey
    if not (cracked_in(result, first) and built.wall_of(first).props):
        return ()
    return (
        "The wall has cracked, and how far it was bent before is not known. If a strut's preload or removal has since "
        "unloaded it, the moment is too large, perhaps by a third: give stages, and the surveys from the first dig on",
    )


def _note_of_lean(result: "InverseResult", survey: int) -> tuple[str, ...]:
    wall = result._fit.built.wall_of(survey)
    datum = result._datums[survey]
    if not (wall.axial_load and datum.held) or datum.shows_lean or "guided" in (wall.head, wall.toe):
        return ()
    quantity, depth = datum.held[-1]
    assumed = "the toe does not turn" if quantity == "rotation" else f"the wall stays in place at the depth {depth:g}"
    force = f"{abs(wall.axial_load) / 1000:.3g} {result.units.of(DIMENSIONS['force'])}".rstrip()
    return (
        f"No reading shows the wall's lean, so the axial load's moment assumes that {assumed}. "
        f"A further lean of 1 in 1000 would change the forces by about {force}",
    )


def _note_of_cracking(result: "InverseResult", surveys: ArrayLike) -> tuple[str, ...]:
    strain = result._plain_strain[np.asarray(surveys)].max()
    if strain <= CRACKING_STRAIN or all(each.kind == "moment" for each in result.readings):
        return ()
    where = "at the gauges"
    if not any(each.offset for each in result.readings):
        where = f"if the wall is 1/{0.5 / USUAL_HALF_THICKNESS:.0f} of its length thick"
    return (
        f"The strain reaches {1e6 * strain:.0f} microstrain {where}, and concrete cracks at about "
        f"{1e6 * CRACKING_STRAIN:.0f}. In a concrete wall, an uncracked EI then makes the moments and forces too "
        "large: give a Section as the stiffness",
    )


def headlines(result: "InverseResult", survey: int) -> list[Headline]:
    """Return one survey's key figures with their bands and verdicts, then what was learnt of the wall."""
    figures = result.key_figures

    def judged(name: str, figure: KeyFigure, quantity: str, caveat: str = "") -> Headline:
        value, low, high = (np.ravel(field)[survey] for field in (figure.value, figure.low, figure.high))
        judgement = verdict(np.ravel(figure.determined)[survey], np.ravel(figure.rough)[survey])
        if result._misfit[survey]:
            caveat = ", since the model does not fit"
        elif result._too_small[survey]:
            caveat = ", since the movement is too small for its noise"
        return Headline(name, _with_band(value, low, high), result.units.of(DIMENSIONS[quantity]), judgement + caveat)

    datum = result._datums[survey].caveat
    drawn = result._fit.as_built.drawn
    found = [
        judged("Peak moment", figures.peak_moment, "moment"),
        judged("Depth of the peak moment", figures.peak_moment_depth, "depth"),
        judged("Largest deflection", figures.largest_deflection, "deflection", f"; {datum}" if datum else ""),
    ]
    for number, (prop, force) in enumerate(zip(drawn.props, figures.prop_forces, strict=True)):
        caveat = ", since it hangs on the shear stiffness" if result._moved_by_shear[number, survey] else ""
        name = f"Prop at {prop.depth:g}"
        in_place = drawn.in_place[number, survey]
        found.append(judged(name, force, "force", caveat) if in_place else Headline(name, NOT_IN_PLACE))
    percent = 100 * np.ravel(result.pressure_uncertainty)[survey]
    reach = f"{percent:.0f}" if percent < 1000 else "over 1000"
    found.append(Headline("Pressure", f"give or take {reach} % overall", "", result.pressure_verdict(survey)))
    return [*found, *_as_built(result), _bending(result, survey)]


def cracked_in(result: "InverseResult", survey: int) -> Spans:
    return cast(Spans, result.cracked[survey] if result.noise.ndim == 2 else result.cracked)


def _bending(result: "InverseResult", survey: int) -> Headline:
    if not may_crack(result.wall):
        curvature = np.ravel(result.largest_curvature)[survey]
        return Headline("Largest curvature", f"{curvature:.3g}", result.units.of(DIMENSIONS["curvature"]))
    spans = cracked_in(result, survey)
    depths = ", ".join(f"{top:.3g} to {bottom:.3g}" for top, bottom in spans)
    if not spans:
        return Headline("Cracked", "nowhere")
    return Headline(
        "Cracked", depths, result.units.length or "", "so far" if result.wall.stages else "taken as a first loading"
    )


def _as_built(result: "InverseResult") -> list[Headline]:
    found = []
    for prop, depth, band in zip(
        result._fit.as_built.drawn.props, result.prop_depths, result.prop_depth_band.T, strict=True
    ):
        if prop.depth_error:
            name = f"Depth of the prop drawn at {prop.depth:g}"
            found.append(Headline(name, _with_band(depth, *band), result.units.length or ""))
    if result.wall.stiffness_error:
        found.append(Headline("EI over that given", _with_band(result.stiffness_factor, *result.stiffness_factor_band)))
    return found


def _profile_table(result: "InverseResult", survey: int) -> str:
    depth = np.linspace(0, result.wall.length, _TABLE_ROWS)
    profiles = result.profiles(depth)
    columns = {"depth": depth.tolist()}
    for name in _SHOWN:
        values = _of_survey(result, profiles[name], survey)
        columns[name] = four_digits(values, negligible=1e-9 * np.abs(values).max())
    return table(columns)


def _with_band(value: float, low: float, high: float) -> str:
    return f"{value:.4g} ({low:.4g} to {high:.4g})"


def _of_survey(result: "InverseResult", values: np.ndarray, survey: int) -> np.ndarray:
    return values.reshape(-1, len(result.names))[:, survey]
