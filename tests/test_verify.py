import json
import re
from pathlib import Path

import pytest

from soilpress import InputError, __version__, published, verify
from soilpress.legacy.thesis_cases import CASES


def test_the_thesis_is_reproduced():
    (paper,) = verify.run("1984").papers
    displacements = [cell for cell in paper.total.cells if cell.column == "displacement"]
    tractions = verify.Comparison("", tuple(cell for cell in paper.total.cells if cell.row))
    assert [cell.verdict for cell in displacements] == ["equal"] * 8
    assert len(tractions.cells) == 650
    assert tractions.counts["erratum"] == 16
    assert tractions.counts["equal"] == 634


@pytest.mark.parametrize(("scanned", "changed"), [("-1782.5", "-1782.6"), ("-0.016502", "-0.016503")])
def test_a_changed_published_cell_fails(scanned, changed, soilpress, monkeypatch):
    text = published.text
    monkeypatch.setattr(published, "text", lambda path: text(path).replace(scanned, changed))
    run = soilpress("verify", "al-hunaidi")
    assert run.status == 1
    assert re.search(f"FAILED Table 4.1.* is {changed}", run.out)
    assert run.out.endswith(", 1 failed.\n")


def test_a_changed_constant_fails(soilpress, monkeypatch):
    monkeypatch.setitem(CASES["PIPE"].inputs, "poisson", 0.3001)
    assert soilpress("verify", "al-hunaidi").status == 1


def test_errata_quote_the_scan():
    quoted = [(table, key, e) for table in published.tables() for key, e in published.errata(table).items()]
    assert len(quoted) == sum(len(published.rows(name)) for name in published.tables() if name.endswith("/errata"))
    for table, (row, column), erratum in quoted:
        (cells,) = (cells for cells in published.rows(table) if next(iter(cells.values())) == row)
        assert cells[column] == erratum["scanned"]


@pytest.mark.long
def test_json_csv_and_html_hold_every_cell(soilpress):
    run = soilpress("verify", "--json", "--csv", "cells.csv", "--report", "report.html")
    report, page = json.loads(run.out), Path("report.html").read_text()
    cells = [cell for paper in report["papers"] for table in paper["tables"] for cell in table["cells"]]
    assert (run.status, run.err, report["passed"]) == (0, "", True)
    assert {"published", "computed", "verdict"} <= cells[0].keys()
    assert len(cells) == page.count("<small>") == len(Path("cells.csv").read_text().splitlines()) - 1
    assert "-85302.1" in page
    assert "-25302.1" in page
    assert set(re.findall(r'(?:src|href)="(#|\w*)', page)) == {"data", "#"}
    assert re.findall(r'href="#(.+?)"', page) == re.findall(r'id="(.+?)"', page)
    assert re.search(rf"soilpress {re.escape(__version__)}, \d{{4}}-\d\d-\d\d", page)
    assert sum(sum(counts.values()) for counts in report["by_source"].values()) == len(cells)
    assert re.search(r"repaired listing</td>\s*<td>2113</td>", page)


def test_printed_figures_are_counted_apart_from_recomputed_ones(soilpress):
    lines = soilpress("verify", "brown").out.splitlines()
    totals = [published.rows(name) for name in published.tables() if name.endswith(("-totals", "-solves"))]
    keys = ("solve", "node", "element")
    from_listing = sum(name not in keys for rows in totals for row in rows for name in row if row[name])
    counts = dict(re.match(r" +(\D+?) +(\d+)", line).groups() for line in lines[-4:-1])
    assert int(counts["printed in a publication"]) == len(published.rows("side-calculations"))
    assert int(counts["recomputed by PSIT's repaired listing"]) == from_listing
    assert lines[-1] == f"Verification passed: {sum(map(int, counts.values()))} figures compared, 0 failed."


def test_compare_judges_another_port():
    port = published.load("4.4", corrected=True) | {"displacement": 0.0165986}
    port["upper_normal"][:3] += [0.2, 0.3, float("nan")]
    comparison = verify.compare("4.4", port)
    assert comparison.counts.items() >= {"equal": 47, "erratum": 1, "close": 1, "failed": 2}.items()
    assert not comparison.passed
    assert "upper_normal" in verify.compare("4.4", {"displacement": 0.0165986}).note


@pytest.mark.parametrize(("table", "values"), [("4.9", {}), ("4.1", {}), ("4.1", {"outer_normal": [1, 2]})])
def test_compare_refuses_what_it_cannot_compare(table, values):
    with pytest.raises(InputError):
        verify.compare(table, values)
