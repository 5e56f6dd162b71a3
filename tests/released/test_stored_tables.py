"""Generated tables of deflections, and what release 487138a read from them. Each says what it `holds`."""

import gzip
import json
import warnings
from pathlib import Path

import numpy as np
import pytest

from soilpress import InputError, inverse

TABLES = json.loads(gzip.decompress((Path(__file__).parent / "487138a/tables.json.gz").read_bytes()))
# That release took each of these for a deflection, which was wrong.
REFUSED = {
    "two axes": "axis",
    "raw faces": "baseline|interval",
    "increments": "increments",
    "the casing's shape": "baseline",
}


@pytest.fixture
def read(tmp_path):
    def run(table, **more):
        (tmp_path / "in.csv").write_text(table["text"])
        with warnings.catch_warnings(record=True, action="always") as caught:
            readings = inverse.read_readings(tmp_path / "in.csv", "deflection", "m", **table["keywords"] | more)
        return readings, " ".join(str(each.message) for each in caught)

    return run


def holding(*kinds):
    tables = [table for table in TABLES if table["holds"] in kinds]
    assert tables
    return tables


def assert_as_stored(readings, table, names):
    stored = dict(zip(table["read"]["names"], table["read"]["values"], strict=True))
    assert list(readings.names) == names
    np.testing.assert_allclose(readings.depth, table["read"]["depth"], rtol=1e-15)
    expected = np.array([stored[name] for name in names], float).T
    np.testing.assert_allclose(readings.values.reshape(expected.shape), expected, rtol=1e-15)


def test_surveys_are_read_as_they_were(read):
    for table in holding("names", "dates", "doubtful dates", "listed columns"):
        assert_as_stored(read(table)[0], table, table["read"]["names"])


def test_dates_are_sorted_unless_the_files_order_is_asked_for(read):
    for table in holding("dates, newest first"):
        assert read(table)[0].names[0] in ("2024-03-01", "1 Mar 2024", "14/03/2024")
        assert_as_stored(read(table, order="file")[0], table, table["read"]["names"])


def test_a_column_that_is_now_left_out_is_named(read):
    for table in holding("a name with a doubtful word", "with a column of something else"):
        readings, warned = read(table)
        assert_as_stored(readings, table, list(readings.names))
        said = warned if table["holds"] == "a name with a doubtful word" else readings.source
        assert all(name in said for name in set(table["read"]["names"]) - set(readings.names))


@pytest.mark.parametrize("kind", REFUSED)
def test_only_a_wrong_answer_became_a_refusal(read, kind):
    for table in holding(kind):
        with pytest.raises(InputError, match=REFUSED[kind]):
            read(table)
