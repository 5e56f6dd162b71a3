"""Small files with the layouts of real ones, and the ranges of cells that reach any table."""

import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

from soilpress import InputError, inverse

FOLDER = Path(__file__).parent / "field_files"
INDEX = json.loads((FOLDER / "index.json").read_text())
UNITS = {"unit": "mm", "depth_unit": "m"}


@pytest.fixture(params=INDEX, ids=lambda entry: entry["file"])
def entry(request):
    if request.param["file"].endswith("xlsx"):
        pytest.importorskip("openpyxl")
    return request.param


def read_entry(entry, *left_out):
    needs = {key: value for key, value in entry["needs"].items() if key not in left_out}
    with warnings.catch_warnings(action="ignore"):
        return inverse.read_readings(FOLDER / entry["file"], entry["kind"], "m", **needs)


def test_the_right_values(entry):
    readings = read_entry(entry)
    np.testing.assert_allclose(readings.depth, entry["depth"], atol=1e-12)
    np.testing.assert_allclose(readings.values.reshape(len(readings.depth), -1), entry["values"], atol=1e-9)


def test_a_refusal_names_the_way_in_and_blames_nothing_else(entry):
    if "must_ask_for" in entry:
        with pytest.raises(InputError, match=f"as {entry['must_ask_for']}"):
            read_entry(entry, entry["must_ask_for"])
    if "value_cells" in entry["needs"]:
        with pytest.raises(InputError, match=r"depth_cells.*value_cells") as caught:
            read_entry(entry, "depth_cells", "value_cells", "name_cells")
        assert not re.search("comma|gap|give unit", str(caught.value))


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "in.txt").write_text(text)
        return inverse.read_readings(tmp_path / "in.txt", "deflection", "mm", **UNITS | options)

    return run


@pytest.mark.parametrize("seed", range(40))
def test_a_table_anywhere_among_anything(read, seed):
    rng = np.random.default_rng(seed)
    delimiter = ",;\t|"[seed % 4]
    depths, surveys, top, left = rng.integers(2, 7, 4)
    table = np.column_stack([np.arange(depths) + 0.5, rng.integers(-900, 900, (depths, surveys)) / 100])
    block = table.T if seed % 3 == 0 else table
    rubbish = ['he said "no', "1,5 2,5 3,5", "Depth", "", "9;9;9", "2024-01-01"]
    lines = [rng.choice(rubbish) for _ in range(top * 100)]
    for row in block:
        cells = [f"{value:.2f}".replace(".", "," if delimiter == ";" else ".") for value in row]
        lines.append(delimiter.join([*rng.choice(["", "x", "7"], left), *cells, "note"]))
    first, last = 100 * top + 1, len(lines)
    a, b, z = (chr(ord("A") + column) for column in (left, left + 1, left + block.shape[1] - 1))
    ranges = (f"{a}{first}:{a}{last}", f"{b}{first}:{z}{last}")
    if seed % 3 == 0:
        ranges = (f"{a}{first}:{z}{first}", f"{a}{first + 1}:{z}{last}")
    readings = read("\n".join(lines + rubbish), depth_cells=ranges[0], value_cells=ranges[1])
    np.testing.assert_allclose(np.column_stack([readings.depth / 1000, readings.values]), table)


TABLE = ",2025-03-01,,2025-01-01,\n,A,B,A,B\n1,1,2,3,4\n2,5,6,7,8\n"


def test_surveys_keep_the_order_of_the_ranges_unless_they_are_dated(read):
    cells = {"depth_cells": "$a$3:$a$90", "value_cells": ["B3:B90", "D3:D90"]}
    assert read(TABLE, **cells).names == ("B3:B90", "D3:D90")
    dated = read(TABLE, name_cells="B1:E1", **cells)
    assert (dated.names, dated.values.tolist()) == (("2025-01-01", "2025-03-01"), [[3, 1], [7, 5]])
    assert read(TABLE, name_cells="B1:E1", order="file", **cells).names == ("2025-03-01", "2025-01-01")


def test_faces_by_their_ranges(read, tmp_path):
    (tmp_path / "zero.txt").write_text(",A0,A180\n1,1.1,-1.1\n2,2.1,-2.1")
    cells = {"depth_cells": "A2:A3", "value_cells": "B2:C3", "name_cells": "B1:C1"}
    readings = read(",A0,A180\n1,2.1,-2.1\n2,4.1,-4.1", baseline="zero.txt", **cells)
    np.testing.assert_allclose(readings.values, [3, 2])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"value_cells": None}, "give value_cells too"),
        ({"value_cells": "B:B"}, "value_cells must be a range"),
        ({"value_cells": "Sheet1!B3:B4"}, "give the sheet as sheet"),
        ({"value_cells": 3}, "value_cells must be a range"),
        ({"value_cells": "B3:B5"}, "B3:B5 has 3 rows, but the depths in A3:A4 have 2"),
        ({"value_cells": "H3:H4"}, "nothing in H3:H4"),
        ({"value_cells": "B3:ZZZ4"}, "limit of 10000 surveys"),
        ({"value_cells": "B2:B3"}, "'A' under 'B2:B3' is not a number"),
        ({"depth_cells": "A3:B4"}, "a single column or a single row"),
        ({"depth_cells": "A1:A2"}, "nothing in A1:A2"),
        ({"name_cells": "B1:E1"}, "2 names, '2025-03-01', '2025-01-01', for 1 surveys"),
        ({"columns": ["A"]}, "columns does not apply"),
    ],
)
def test_a_faulty_range_is_named(read, cells, message):
    with pytest.raises(InputError, match=message):
        read(TABLE, **{"depth_cells": "A3:A4", "value_cells": "B3:B4"} | cells)


def test_a_formula_outside_the_ranges_does_no_harm(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in ([1, 2, "=A1"], [2, 3, "=A2"]):
        book.active.append(row)
    book.save(path := tmp_path / "in.xlsx")
    readings = inverse.read_readings(path, "deflection", "mm", depth_cells="A1:A2", value_cells="B1:B2", **UNITS)
    assert list(readings.values) == [2, 3]


def test_a_table_of_times_under_a_title_with_its_clock_apart(read):
    text = "Chain 4,exported 2025-05-01\nDate,Time,s1 (mm),s2 (mm)\n2025-01-01,09:00,1,2\n2025-01-01,15:00,3,INF"
    options = {"column": "s", "depths": [1, 2], "increments": False, "baseline": False}
    readings = read(text, **options)
    assert readings.names == ("2025-01-01 09:00:00", "2025-01-01 15:00:00")
    np.testing.assert_equal(readings.values, [[1, 3], [2, np.nan]])
    for key in ("column", "depths", "increments"):
        with pytest.raises(InputError, match=f"give (as )?{key}"):
            read(text, **options | {key: None})


def test_the_flags_and_the_panels(soilpress):
    flags = ["--depth-cells", "A9:F9", "--value-cells", "A10:F10", "A12:F12", "--unit", "m", "--depth-unit", "m"]
    assert "2 surveys, 'A10:F10' to 'A12:F12'" in soilpress("readings", FOLDER / "depths_across.csv", *flags).out
    soilpress("readings", FOLDER / "dux_renamed.dux", "--baseline", "dux_renamed_zero.dux", "--plot", "p.svg")
    assert all(label in Path("p.svg").read_text() for label in ("change of step (m)", "checksum (m)"))
