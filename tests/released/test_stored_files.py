"""What users stored with a release still opens, and its JSON results are still written, key for key.

Each folder here is named after a release, and is never edited. It holds cases and decks, and in `results.json.gz` what
that release printed for each command, which was run in that folder. `flags.txt` has a line for each verb.
"""

import gzip
import json
import re
from pathlib import Path

import numpy as np
import pytest

# Rounding, as the conditioning of these problems magnifies it, relative to the largest number under a key.
ROUNDING = 1e-7
# Where a condition holds a quantity, as the moment at a toe, its band is the root of a variance that is only rounding.
ROOT_OF_ROUNDING = 1e-5
# A key whose numbers are all below this holds a zero and its rounding, such as the net force on a balanced barrel.
ZERO = 1e-8
# Beside a singular point, the last bit of a position steers the thesis's quadrature, within its own tolerance.
QUADRATURE = {"pipe": 1e-4, "cirfdn": 1e-4}
# A result that a later release changed on purpose is held, at the usual tolerance, to that release.
WALLS = (
    "by_cells cracked_pile cracked_wall mixed_readings newest_first plate_with_shear probe probe_stated strutted_wall"
)
INVERSE = [f"inverse {name}.toml" for name in WALLS.split()]
CHANGED_IN = {"andersen": "03c1700"} | dict.fromkeys(INVERSE, "0.4.0")
CHANGED_IN |= dict.fromkeys(["fill real_soil.toml", "fill fill_units.toml", "fill crushable.toml"], "353c109")
# Against an earlier release, these were wrong, and keep only their keys and shapes. None stands for the whole result.
CORRECTED = {
    "andersen": None,
    **dict.fromkeys(INVERSE),  # the bands were too narrow for real ground
    "fill crushable.toml": ("normal", "shear"),  # foam took half of a corner's force
}
# Non-linear soil is iterated until its peaks are good to 2 %, and the iteration has taken another path.
ITERATED = 0.02
# What names the program, is worded for people, or tells how a solver fared, and so may change.
WORDS = ("version", "warnings", "sources", "source", "inferred", "notes", "error", "iterations", "imbalance")


def stored_runs():
    for archive in sorted(Path(__file__).parent.glob("*/results.json.gz")):
        folder = archive.parent
        for command, result in json.loads(gzip.decompress(archive.read_bytes())).items():
            yield pytest.param(folder, command, result, id=f"{folder.name}: {command}")


def differences(old, new, tolerance=ROUNDING, place="result", corrected=()):
    """Yield each place at which `new` lacks what `old` has, or has another value. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{place}.{key} is missing"
            elif key not in WORDS:
                yield from differences(
                    value, new[key], np.inf if key in corrected else tolerance, f"{place}.{key}", corrected
                )
    elif (numbers := as_numbers(old)) is not None:
        now = as_numbers(new)
        if now is None or now.shape != numbers.shape:
            yield f"{place} has another form"
            return
        peak = np.abs(numbers).max()
        error = np.abs(now - numbers).max()
        if not error <= (ZERO if peak < ZERO and tolerance < np.inf else tolerance * max(peak, ZERO)):
            yield f"{place} is off by {error:.2g} in {peak:.2g}"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from differences(before, after, tolerance, f"{place}[{number}]", corrected)
    elif old != new and tolerance < np.inf:
        yield f"{place} was {old!r:.60}, and is {new!r:.60}"


def as_numbers(value):
    """The value as an array, if it is a number or a regular, non-empty table of them."""
    try:
        array = np.array(value)
    except ValueError:
        return None
    return array if array.size and array.dtype.kind in "if" else None


@pytest.mark.parametrize(("folder", "command", "stored"), list(stored_runs()))
def test_a_stored_file_gives_the_stored_result(soilpress, monkeypatch, folder, command, stored):
    monkeypatch.chdir(folder)
    run = soilpress(*command.split())
    assert run.status == 0, run.err
    case = command.removesuffix(" --json")
    tolerance = QUADRATURE.get(case.split()[0], ROUNDING)
    if case in INVERSE:
        tolerance = ROOT_OF_ROUNDING
    corrected = ()
    if CHANGED_IN.get(case, folder.name) != folder.name:
        corrected = CORRECTED.get(case, ())
        tolerance = np.inf if corrected is None else ITERATED if case.startswith("fill") else tolerance
    assert list(differences(stored, json.loads(run.out), tolerance, corrected=corrected or ())) == []
    if case in INVERSE:  # the case still means the same wall, so the old moments are within the new band's widest reach
        now = json.loads(run.out)
        assert (
            np.abs(np.subtract(stored["moment"], now["moment"])).max()
            <= np.subtract(now["moment_high"], now["moment"]).max()
        )


@pytest.mark.parametrize(("case", "release"), CHANGED_IN.items())
def test_a_changed_result_is_stored_with_the_release_that_changed_it(case, release):
    folders = [run.values[0] for run in stored_runs() if run.values[1].removesuffix(" --json") == case]
    assert release in [folder.name for folder in folders]
    for file in case.split()[1:]:
        assert len({(folder / file).read_bytes() for folder in folders}) == 1


def test_every_released_flag_is_still_offered(soilpress):
    lines = [line for path in Path(__file__).parent.glob("*/flags.txt") for line in path.read_text().splitlines()]
    assert lines
    for verb, *flags in map(str.split, lines):
        offered = re.findall(r"--[\w-]+", soilpress(verb, "--help").out)
        assert set(flags) <= set(offered), verb


@pytest.mark.parametrize(
    "change",
    [{"x": [1.0, 2.00001]}, {"x": [1.0]}, {"x": None}, {"parts": [{}]}, {"parts": []}, {"parts": [{"name": "b"}]}],
)
def test_the_comparison_sees_a_change(change):
    stored = {"x": [1.0, 2.0], "parts": [{"name": "a"}]}
    assert not list(differences(stored, stored | {"added": 1}))
    assert list(differences(stored, stored | change))
