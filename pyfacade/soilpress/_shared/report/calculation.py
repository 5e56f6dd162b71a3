"""The calculation report of today's solvers. Each gives its own content, and the layout is here."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from soilpress._shared.report.page import (
    Block,
    Gallery,
    Image,
    Listing,
    Marked,
    Paragraph,
    Points,
    Section,
    Table,
    write_page,
)
from soilpress._shared.report.tables import left_out
from soilpress._shared.results.calculation import Calculation, Headline
from soilpress._shared.results.result import FilePath
from soilpress._shared.units.dimensions import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PLOTS = 16
_MOST_INPUTS = 2000
_MOST_CASE_CHARACTERS = 50_000
_PLOT_INCHES = 5
"""Two plots of this width, shrunk to share a printed page, have lettering of about 7 points."""
_FLAT = 0.65
"""A plot that is lower than this share of its width takes a row to itself."""


@dataclass(frozen=True, kw_only=True)
class Content:
    """What a solver has to say beyond that which every `Calculation` records."""

    verb: str
    flags: Sequence[str] = ()
    """The words of the command that choose this stage or survey."""
    subject: str
    state: str
    """A sentence on what the headlines are of, and how they were computed."""
    leading: Sequence[Table] = ()
    """The tables that come before the headlines."""
    headlines: Sequence[Headline]
    trend: str | None = None
    """The panel that comes at full width after the headlines."""
    notes: Sequence[str] = ()
    assumptions: Sequence[str]
    signs: Sequence[str]
    plot: Callable[[str], "Figure"]
    """Draws the panel of a given name."""
    panels: Sequence[str]
    tables: Sequence[Block]
    inputs: Sequence[tuple[str, str, str]]
    data: Sequence[Section] = ()
    """Inputs that are too many for a row each."""


def write_calculation(result: Calculation, path: FilePath, content: Content) -> None:
    trend = [Image.of(content.plot(content.trend), content.trend)] if content.trend else []
    sections = [
        Section("Results", [Paragraph(content.state), *content.leading, *_headlines(content.headlines), *trend]),
        Section("Warnings and notes" if content.notes else "Warnings", _doubts(result.warnings, content.notes)),
        Section("Sketch", [Image.of(content.plot("sketch"), "The case, to scale, with its loads and supports")]),
        Section("Assumptions and signs", _assumptions(content)),
        Section("Inputs", [Paragraph(_units_in_words(result.units)), _inputs(content.inputs)]),
        Section("Plots", _plots(content)),
    ]
    if content.tables:
        sections.append(Section("Tables", content.tables))
    sections += content.data
    sections.append(Section("Repeating the run", _repeating(result.case_text, content)))
    if result.title:
        write_page(path, result.title, content.subject, sections)
    else:
        write_page(path, content.subject, "Calculation report", sections)


def _headlines(headlines: Sequence[Headline]) -> list[Block]:
    rows: list[list[str | Marked]] = []
    for name, value, unit, remark in headlines:
        label = name.removesuffix(":").replace("_", " ")
        rows.append([Marked(label, "name"), Marked(f"{value} {unit}".rstrip(), "headline"), remark])
    return [Table([], rows, prose=[2])] if rows else []


def _assumptions(content: Content) -> list[Block]:
    page = f"The equations are on the manual's page “The method of {content.verb}”, docs/{content.verb}-method.md."
    return [Points(content.assumptions), Paragraph(" ".join(content.signs), "Signs."), Paragraph(page, "Method.")]


def _doubts(warnings: Sequence[str], notes: Sequence[str]) -> list[Block]:
    blocks: list[Block] = [Points(warnings, alarming=True) if warnings else Paragraph("There were no warnings.")]
    return blocks + [Paragraph(f"{note}.", lead="Note:") for note in notes]


def _units_in_words(units: Units) -> str:
    if units.length and units.force:
        words = f"Lengths are in {units.length}, and forces in {units.force}."
    else:
        words = "“Length” and “force” stand for units that were not named. The results are in the units of the inputs."
    if units.per_length:
        words += " Forces and moments are for a unit length of the structure."
    return words


def _inputs(rows: Sequence[tuple[str, str, str]]) -> Table:
    shown = rows[:_MOST_INPUTS]
    caption = "As the solver had them, with the defaults." + left_out(len(shown), len(rows), "inputs", "the JSON")
    if any(value.endswith(" values") for _, value, _ in shown):
        caption += " A long list is only counted here; the JSON has it whole."
    cells: list[list[str | Marked]] = [
        [Marked(place, "name"), value, Marked(unit, "name")] for place, value, unit in shown
    ]
    return Table(["input", "value", "unit"], cells, caption, prose=[0, 1, 2])


def _plots(content: Content) -> list[Block]:
    names = [name for name in content.panels if name not in ("sketch", content.trend)]
    shown = names[:_MOST_PLOTS]
    omission = left_out(len(shown), len(names), "plots", "the result's plot method")
    blocks: list[Block] = [Paragraph(omission)] if omission else []
    paired = []
    for name in shown:
        figure = content.plot(name)
        width, height = figure.get_size_inches()
        if height < _FLAT * width:
            blocks.append(Image.of(figure, name))
        else:
            figure.set_size_inches(_PLOT_INCHES, _PLOT_INCHES * height / width)
            paired.append(Image.of(figure, name))
    return [*blocks, Gallery(paired)]


def _repeating(case_text: str, content: Content) -> list[Block]:
    if not case_text:
        return [Paragraph(f"There was no case file. Give the inputs above to soilpress.{content.verb}.solve.")]
    command = shlex.join(["soilpress", content.verb, "case.toml", *content.flags, "--report", "check.html"])
    shown = case_text[:_MOST_CASE_CHARACTERS]
    omission = left_out(len(shown), len(case_text), "characters", "the JSON")
    return [
        Paragraph(f"Save the case below as case.toml, beside any files that it names, and run this.{omission}"),
        Listing(command),
        Listing(shown),
    ]
