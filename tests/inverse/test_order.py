"""Lists by survey, beside a file whose surveys are not in order of date."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from soilpress import AccuracyWarning, inverse

STORED = Path(__file__).parents[1] / "released/927a5f5"
FILE = STORED / "newest_first.csv"
NEWEST_FIRST = ("2024-05-01", "2024-04-01", "2024-03-01")
WALL = inverse.Wall(12, 1e5, [inverse.Prop(2, [182, 120, 60], 5)])


def read(**options):
    return inverse.read_readings(FILE, "deflection", "m", noise=1e-4, **options)


@pytest.mark.parametrize(("line", "may", "warns"), [("", 60, True), ("date", 60, False), ("file", 182, False)])
def test_the_order_of_a_case(soilpress, line, may, warns):
    shutil.copy(FILE, ".")
    Path("case.toml").write_text((STORED / "newest_first.toml").read_text() + (line and f'order = "{line}"'))
    run = soilpress("inverse", "case.toml", "--json")
    result = json.loads(run.out)
    assert result["prop_forces"][0][result["names"].index("2024-05-01")] == pytest.approx(may, abs=10)
    assert ("'2024-03-01' with 182" in run.err and 'order = "file"' in run.err) == warns


def test_values_without_names_are_a_list_by_survey_too():
    plain = read(order="file")
    typed = inverse.Readings("deflection", plain.depth, plain.values[:, ::-1], 1e-4)
    with pytest.warns(AccuracyWarning, match=r"readings\[1\] is taken in that order: '2024-03-01' with column 1"):
        inverse.solve(inverse.Wall(12, 1e5, [2]), read(), typed)


def test_a_set_that_names_the_files_order_keeps_it_for_all():
    listed = read(columns=NEWEST_FIRST)
    result = inverse.solve(WALL, read(), listed)
    assert result.names == NEWEST_FIRST
    np.testing.assert_array_equal(result.readings[0].values, listed.values)
    assert result.prop_forces[0] == pytest.approx([182, 120, 60], abs=10)


def test_nothing_is_said_where_there_is_no_list():
    assert inverse.solve(inverse.Wall(12, 1e5, [2]), read()).names == NEWEST_FIRST[::-1]


def test_listed_columns_are_sorted_on_request():
    assert read(columns=NEWEST_FIRST, order="date").names == NEWEST_FIRST[::-1]


def test_the_earliest_is_the_baseline_in_either_order(tmp_path):
    path = tmp_path / "logger.dat"
    rows = ["2025-03-01,5,6", "2025-01-01,1,1", "2025-02-01,2,3"]
    path.write_text("\n".join(["TOA5,a", "TIMESTAMP,w(1),w(2)", "TS,mm,mm", *rows]))
    options = {"column": "w", "depths": [1000, 2000], "increments": False, "order": "file"}
    with pytest.warns(AccuracyWarning, match="first row, 2025-01-01"):
        readings = inverse.read_readings(path, "deflection", "mm", **options)
    assert readings.names == ("2025-03-01", "2025-02-01")
    assert readings.values.tolist() == [[4, 1], [5, 2]]


def test_a_list_of_noise_beside_depths_that_were_sorted(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("Date,Depth (m),w (mm)\n2025-01-01,2,1\n2025-01-01,1,2")
    with pytest.warns(AccuracyWarning, match="list of noise is taken in that order"):
        inverse.read_readings(path, "deflection", "m", noise=[1, 2])
