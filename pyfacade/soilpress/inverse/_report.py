"""What the calculation report says of a wall and its readings."""

import re
import textwrap
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from soilpress._shared.report.calculation import Content, write_calculation
from soilpress._shared.report.page import Block, Marked, Paragraph, Section, Table
from soilpress._shared.report.tables import Column, checksum, in_full, left_out, rounded, table_of, thinned
from soilpress._shared.results.result import FilePath
from soilpress._shared.units.dimensions import LENGTH
from soilpress.inverse._dimensions import DIMENSIONS
from soilpress.inverse._history import NOT_IN_PLACE
from soilpress.inverse._model.rankine import Rankine
from soilpress.inverse._model.stage import changes_of
from soilpress.inverse._model.wall import may_crack, props_of
from soilpress.inverse._printout import (
    MARKS_IN_WORDS,
    SINCE_BASELINE,
    errors_in_words,
    headlines,
    history_cells,
    history_columns,
    history_figures,
    history_rows,
    notes,
    stage_in_words,
)

if TYPE_CHECKING:
    from soilpress.inverse._results import InverseResult

_PROFILE_ROWS = 25
_PROPS_IN_A_TABLE = 6
_MOST_GAUGES = 240
"""Shared among the sets of readings."""
_MOST_SUSPECTS = 20
_SURVEYS_LISTED = 4
_LISTED_APART = re.compile(r"readings\[\d+\]\.(depth|values|opposite|noise|source)")

_ELASTIC = "The wall is an elastic beam with the stiffness, ends and props that are given. It does not crack or yield."
_CRACKING = (
    "The wall is a beam with the ends and props that are given. Each section follows its curve of moment and curvature"
)
_FIRST_LOADING = ", and each survey is taken as a first loading."
_REMEMBERED = (
    ", and unloads along the secant from the largest curvature in an earlier survey. "
    "A peak between two surveys is not seen."
)
_ASSUMPTIONS = (
    "The pressure is the net one of the two faces, less any known pressure. With the props, it is in equilibrium.",
    "It is continuous and smooth except at the jumps and kinks that are given. The readings choose how smooth, and "
    "whether it gathers at a prop, a jump or an end.",
    "A 95 % band allows for the noise and for what the readings cannot resolve. It does not allow for a wrong model, "
    "nor for a wrong stiffness or depth of a prop unless that has an error among the inputs.",
    "A figure is determined if its band reaches no more than a quarter of it to either side; a depth, 5 % of the wall. "
    "None is, in a survey that the model does not fit.",
)
_SIGNS = (
    "Depth z runs down from the head. The deflection w is positive along a positive pressure p, and EI d⁴w/dz⁴ = p.",
    "The moment is EI d²w/dz², and the shear is the sum of the forces above.",
    "A prop's force is positive against a positive pressure. Strain is positive in tension.",
)


def write_report(
    result: "InverseResult", path: FilePath, survey: int | str = -1, rankine: Rankine | None = None
) -> None:
    index = result.index_of(survey)
    name, count = result.names[index], len(result.names)
    cracking = _CRACKING + (_REMEMBERED if result.wall.stages else _FIRST_LOADING)
    walls = result._fit.built.walls
    assumptions = [cracking if may_crack(result.wall) else _ELASTIC, *_ASSUMPTIONS]
    if not result.wall.shear_stiffness:
        assumptions.insert(1, "It does not deform in shear.")
    if any(wall.axial_load for wall in walls):
        assumptions.insert(1, "The axial load is the same at every depth, and adds its moment on the deflection.")
    if rankine:
        result = result._with(inputs={**result._provenance.inputs, "rankine": rankine})
        assumptions.append("Rankine's pressure is drawn only for comparison, and has no part in the fit.")
    tables = [_profiles(result, index)]
    if count > 1:
        tables += _history(result)
    if result.wall.stages:
        tables.append(_stages(result))
    readings = [block for number in range(len(result.readings)) for block in _readings(result, number, index)]
    flags = [] if index == count - 1 else ["--survey", name]
    if other_file := result._provenance.inputs.get("readings_file"):
        flags += ["--readings", str(other_file)]
    content = Content(
        verb="inverse",
        flags=flags,
        subject="Earth pressure from the readings of a wall",
        state=f"Survey “{name}”, number {index + 1} of {count}{stage_in_words(result, index)}. "
        f"The 95 % bands are in brackets. {SINCE_BASELINE}",
        headlines=headlines(result, index),
        trend="history" if count > 1 else None,
        notes=notes(result, index),
        assumptions=assumptions,
        signs=_SIGNS,
        plot=lambda panel: result.plot(survey=index, rankine=rankine, panel=panel),
        panels=sorted(result.panels, key=lambda panel: panel.startswith("fit")),  # so that fits are cut first
        tables=tables,
        inputs=[row for row in result.input_rows() if not _LISTED_APART.fullmatch(row[0])],
        data=[Section("Readings", readings)],
    )
    write_calculation(result, path, content)


def _profiles(result: "InverseResult", survey: int) -> Table:
    depth = np.linspace(0, result.wall.length, _PROFILE_ROWS)
    columns = [Column("depth", rounded(depth), result.units.generic(LENGTH))]
    for name, values in result.profiles(depth).items():
        quantity, _, end = name.partition("_")
        if not end or quantity in ("pressure", "moment"):
            cells = rounded(_by_survey(values)[:, survey])
            columns.append(Column(end or quantity, cells, result.units.generic(DIMENSIONS[quantity])))
    caption = "Down the wall, with the low and high ends of the 95 % bands; a peak may lie between the rows."
    return table_of(caption, columns)


def _history(result: "InverseResult") -> list[Table]:
    """Return a table of the peaks in each survey, and then those of the props' forces."""
    rows, omission = history_rows(result)
    columns = []
    for name, heading, unit in history_figures(result):
        cells: list[str | Marked] = [
            text if text == NOT_IN_PLACE else Marked(text, "", f"{low:.4g} to {high:.4g}")
            for text, _, low, high in history_cells(result, name, rows)
        ]
        columns.append(Column(heading, cells, unit))
    forces = [columns[first : first + _PROPS_IN_A_TABLE] for first in range(3, len(columns), _PROPS_IN_A_TABLE)]
    parts = [("Survey by survey", columns[:3]), *(("The props' forces, survey by survey", each) for each in forces)]
    ending = f", with the 95 % bands. {MARKS_IN_WORDS}{omission}"
    return [table_of(subject + ending, history_columns(result, rows) + part) for subject, part in parts]


def _stages(result: "InverseResult") -> Table:
    drawn = result._fit.as_built.drawn
    stages = result.wall.stages
    walls = drawn.walls[1:]
    length = result.units.generic(LENGTH)
    others = [
        [name + ", now none" * (value == ()) for name, value in changes.items() if name not in ("props", "dig_level")]
        for changes in map(changes_of, stages)
    ]
    props = [", ".join(f"{prop.depth:g}" for prop in props_of(wall)) or "none" for wall in walls]
    columns = [
        Column("stage", [str(number + 1) for number in range(len(stages))]),
        Column("start", [str(stage.start) for stage in stages], is_prose=True),
        Column("surveys", [str(count) for count in np.bincount(drawn.stages, minlength=len(drawn.walls))[1:]]),
        Column("dig level", ["" if wall.dig_level is None else f"{wall.dig_level:g}" for wall in walls], length),
        Column("props in place", props, length, is_prose=True),
        Column("other changes", ["; ".join(each) for each in others], is_prose=True),
    ]
    return table_of(
        "The stages. The first is stages[0] among the inputs.", [each for each in columns if any(each.cells)]
    )


def _readings(result: "InverseResult", number: int, survey: int) -> list[Block]:
    """Describe one set of readings, and list it."""
    readings = result.readings[number]
    unit = result.units.generic(DIMENSIONS[readings.kind])
    suspects = _by_survey(result.suspects[number])[:, survey].sum()
    arrays = [array for array in (readings.depth, readings.values, readings.opposite) if array is not None]

    words = [f"Read: {readings.source}."] if readings.source else []
    if errors := errors_in_words(result, number, survey):
        words.append(errors)
    elif readings.noise is None:
        estimate = f"{_by_survey(result.noise)[number, survey]:.3g} {unit}".rstrip()
        words.append(f"The noise was not given, and is estimated at {estimate}.")
    if suspects:
        words.append(f"The others contradict {suspects} of this survey's readings; those listed have a star.")
    words.append(f"The checksum of all the depths and readings is {checksum(*arrays)}.")
    return [Paragraph(" ".join(words), lead=f"readings[{number}], {readings.kind}."), _listed(result, number, survey)]


def _listed(result: "InverseResult", number: int, survey: int) -> Table:
    """List a set's readings in this survey and a few beside it, and how far this one's are from the fit."""
    readings = result.readings[number]
    unit = result.units.generic(DIMENSIONS[readings.kind])
    depth = np.asarray(readings.depth)
    suspects = _by_survey(result.suspects[number])[:, survey]
    spread = thinned(len(depth), max(_MOST_GAUGES // len(result.readings), 10))
    rows = np.union1d(spread, np.flatnonzero(suspects)[:_MOST_SUSPECTS])
    faces = {"": readings.values}
    if readings.opposite is not None:
        faces[", opposite"] = readings.opposite
    most = _SURVEYS_LISTED // len(faces)
    first = max(survey + 1 - most, 0)
    surveys = range(len(result.names))[first : first + most]

    columns = [Column("depth", in_full(depth[rows]), result.units.generic(LENGTH))]
    if readings.noise is not None and not result.probe_errors[number]:
        columns.append(Column("noise", in_full(np.asarray(readings.noise)[rows]), unit))
    for each in surveys:
        for face, values in faces.items():
            cells = in_full(_by_survey(np.asarray(values))[rows, each])
            columns.append(Column(_shortened(result.names[each]) + face, cells, unit))
    residuals = rounded(_by_survey(result.residuals[number].filled(np.nan))[rows, survey])
    starred: list[str | Marked] = [
        Marked(f"* {cell}", "failed") if suspects[row] else cell for row, cell in zip(rows, residuals, strict=True)
    ]
    columns.append(Column("misfit", starred, unit))

    fitted = "reading" if readings.opposite is None else "half difference of the pair"
    caption = f"The readings, by survey. The misfit is the {fitted} less the fit, in the survey of this report."
    caption += left_out(len(rows), len(depth), "gauges", "the JSON")
    caption += left_out(len(surveys), len(result.names), "surveys", "the JSON")
    return table_of(caption, columns)


def _shortened(name: str) -> str:
    """Return a survey's name in pieces that are short enough to head a column."""
    return " ".join(textwrap.wrap(name, 12, break_on_hyphens=False, max_lines=5, placeholder="…"))


def _by_survey(values: ArrayLike) -> np.ndarray:
    """Return the values with a column for each survey, even if there is only one."""
    array = np.asarray(values)
    return array.reshape(len(array), -1)
