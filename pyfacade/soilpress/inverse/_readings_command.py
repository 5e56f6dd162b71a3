"""soilpress readings"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections import Counter
from dataclasses import fields
from pathlib import Path

import numpy as np

from soilpress._shared.checks import Floats
from soilpress._shared.command_line.commands import Verbs, add_verb, check_destinations, deliver, table
from soilpress._shared.drawing.figures import draw
from soilpress._shared.files.workbook import HIDDEN
from soilpress.inverse._model.readings import KINDS
from soilpress.inverse._readers.loading import baseline_files, load
from soilpress.inverse._readers.options import AXES, DEPTHS_AT, ORDERS, Options
from soilpress.inverse._readers.profiles import Profiles


def add_parsers(verbs: Verbs) -> None:
    purpose = "what a file of readings holds, with no wall"
    parser = add_verb(
        verbs, "readings", purpose, _run, plot="the profiles, steps and checksums", csv="a column for each survey"
    )
    parser.add_argument("readings", metavar="FILE", help="a table, or an instrument's file; - is standard input")
    parser.add_argument("--kind", choices=KINDS, help="what was read (deflection; strain from a fibre)")
    parser.add_argument("--length-unit", default="m", metavar="UNIT", help="of the output (m)")
    parser.add_argument("--force-unit", default="kN", metavar="UNIT", help="of the output (kN)")
    _add_keywords(parser)


def _add_keywords(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the keywords that a message may ask for").add_argument
    add("--unit", help="of the readings, if the file gives none")
    add("--depth-unit", metavar="UNIT", help="of the depths, if the file gives none")
    add("--column", metavar="NAME", help="the heading, or logger's array, to read")
    add("--columns", nargs="+", metavar="NAME", help="the headings that are surveys")
    add("--opposite-columns", nargs="+", metavar="NAME", help="the other face's strains for each")
    add("--depth-column", metavar="NAME", help="the heading of the depths or elevations")
    add("--depth-cells", metavar="RANGE", help="where the depths are, as C6:C17; with the next, it reaches any table")
    add("--depth-step", type=float, metavar="X", help="the spacing of values that have no depths beside them")
    add("--value-cells", nargs="+", metavar="RANGE", help="where the readings are")
    add("--name-cells", nargs="+", metavar="RANGE", help="where the surveys' names or dates are")
    add("--depth-at", choices=DEPTHS_AT, default="top", help="where in its step a depth is listed (top)")
    add("--top-elevation", type=float, metavar="X", help="of the wall's head, in the file's unit")
    add("--stick-up", type=float, metavar="X", help="of a casing's top above the wall's head, in the length unit")
    add("--is-depth", action="store_true", default=None, help="the positions are depths, not elevations")
    add("--depths", nargs="+", type=float, metavar="X", help="of a logger's sensors")
    add("--fibre-ends", nargs=2, type=float, metavar=("HEAD", "TOE"), help="how far along the fibre they are")
    add("--opposite-ends", nargs=2, type=float, metavar=("HEAD", "TOE"), help="the same, on the other face")
    add("--baseline", metavar="NAME", help="the zero survey: a file, or a survey or sheet of this file")
    add("--no-baseline", dest="baseline", action="store_false", default=None, help="the logger has subtracted it")
    add("--increments", action=BooleanOptionalAction, help="whether to add the values up from the toe")
    add("--probe-constant", type=float, metavar="X", help="the probe's reading for a sine of 1")
    add("--axis", choices=AXES, help="the one across the wall (A, for raw faces)")
    add("--casing", metavar="NAME", help="of several in one table")
    add("--day-first", action=BooleanOptionalAction, help="whether 1/2/2025 is in February")
    add("--order", choices=ORDERS, help="of the surveys (date)")
    add("--missing", nargs="*", type=float, metavar="X", help="the numbers that mark a gap")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--hidden", choices=HIDDEN, help="what to do with its hidden rows and columns (read, with a warning)")
    add("--decimal", metavar="MARK", help="a point or a comma")
    add("--encoding", metavar="NAME", help="a code page, such as cp1250")


def _run(flags: Namespace) -> None:
    for path in baseline_files(flags.readings, flags.baseline):
        check_destinations(Namespace(**vars(flags) | {"deck": str(path)}))
    options = Options(**{each.name: getattr(flags, each.name) for each in fields(Options)})
    loaded = load(flags.readings, options)
    found = loaded.profiles
    values = found.values if found.opposite is None else (found.values - found.opposite) / 2
    label = _label(found.kind, options)
    surveys = np.where(np.isnan(values), np.array(None), values).T
    report: dict[str, object] = {
        "source": loaded.source,
        "kind": found.kind,
        "names": found.names,
        "depth": found.depth,
    }
    report |= {"values": surveys.T, "noise": loaded.noise}
    lines = [f"Read: {loaded.source}"]
    if loaded.noise is not None:
        lines.append(f"Noise of a step, from the checksums: {loaded.noise:.2g} {options.length_unit}")
    lines += ["", table(_overview(found, values, label))]
    columns = {f"depth ({options.length_unit})": found.depth}
    uses = Counter(found.names)
    for number, (name, survey) in enumerate(zip(found.names, surveys, strict=True), 1):
        unique = name if uses[name] == 1 else f"{name} #{number}"
        columns[unique + label.removeprefix(found.kind)] = survey

    def plot(path: str) -> None:
        from soilpress.inverse._readings_plot import profiles

        panels = {label: values}
        if found.are_steps:
            panels[f"change of step ({options.length_unit})"] = -np.diff(values, axis=0, append=0)
        if found.checksums is not None:
            panels[f"checksum ({options.length_unit})"] = found.checksums
        labels = f"depth ({options.length_unit})", Path(flags.readings).name
        draw(profiles, path, found.depth, panels, found.names, labels)

    deliver(flags, report, "\n".join(lines), columns, plot)


def _overview(found: Profiles, values: Floats, label: str) -> dict[str, list[object]]:
    """A row for each survey: its largest value, where that is, and how many it lacks."""
    peaks = np.nan_to_num(np.abs(values), nan=-1).argmax(axis=0)
    largest = values[peaks, np.arange(len(peaks))]
    return {
        "survey": list(found.names),
        f"largest_{label}": ["none" if np.isnan(value) else f"{value:.4g}" for value in largest],
        "at_depth": list(found.depth[peaks]),
        "gaps": list(np.isnan(values).sum(axis=0)),
    }


def _label(kind: str, options: Options) -> str:
    length = options.length_unit
    units = {"deflection": length, "slope": "rad", "curvature": f"1/{length}", "strain": "m/m"}
    return f"{kind} ({units.get(kind, f'{options.force_unit} {length}')})"
