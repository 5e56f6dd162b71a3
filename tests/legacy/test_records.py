"""The records and the headings lead a reader from a listing to the source, and the docstrings give each argument."""

import inspect
import re
import tomllib
from pathlib import Path

import pytest

import soilpress
from soilpress import imsl, legacy, published

ROOT = Path(__file__).parents[2]
FUNCTIONS = [
    item for module in (legacy, imsl) for name in module.__all__ if inspect.isfunction(item := getattr(module, name))
]
METHODS = [legacy.Deck.read, legacy.Deck.nodes_in_place, legacy.PsitResult.history, legacy.LoadFit.pressure]
# The 24 integrands and 8 limits of PIPE, the variables of PSIT's cards, and those of HATEM.
LISTED = {
    "al_hunaidi": [
        *(f"F{name}{load}{traction}" for name in ("SX", "SY", "VS", "HS") for load in "PQ" for traction in "RT"),
        *(f"FSS{load}{path}{traction}" for load in "PQ" for path in "VH" for traction in "RT"),
        *("AX", "BX", "AY", "BY", "XL1", "XL2", "YL1", "YL2", "EPS", "AERR", "INC", "URS", "BTS"),
    ],
    "brown": [
        *("NUMELT", "NUMNPT", "NANAL", "NUMBCT", "NOPIN", "NCYCM", "NFROM", "NBLOCK", "NPI", "ET", "XORD", "XLOAD"),
        *("DSX", "NPB", "NFIX", "SLOPE", "NOUT", "NFREE", "NTO", "ROR", "ETORG", "DORG", "NELOUT", "NPFREE", "NAL"),
        *("NMEL", "NMBC", "XU", "RO", "DISPL", "TOLER", "XFAC", "NMNP1", "ELEV"),
    ],
    "khafagy": ["AX", "BB", "CH", "IFLAG", "FPMGESOL", "IRANK"],
}


@pytest.mark.parametrize("paper", published.PAPERS)
def test_every_procedure_of_a_concordance_is_in_its_file(paper):
    concordance = published.text(f"{paper}/README.md").split("## Concordance\n")[1].split("\n## ")[0]
    rows = concordance.split("|---|---|---|\n")[1].split("\n\n")[0].splitlines()
    assert len(rows) > 3
    for row in rows:
        *_, procedures, file, _ = row.split("|")
        path = file.strip(" `")
        source = (ROOT / ("fortran" if path.endswith(".f90") else "pyfacade/soilpress") / path).read_text("utf-8")
        named = set(re.findall(r"`(\w+)`", procedures))
        assert named
        assert named <= set(re.findall(r"(?:def|subroutine|function|interface) (\w+)", source)), row


@pytest.mark.parametrize("folder", LISTED)
def test_a_search_finds_the_listings_names(folder):
    source = " ".join(file.read_text("utf-8") for file in ROOT.glob(f"fortran/legacy/{folder}/*.f90"))
    assert set(LISTED[folder]) <= set(re.findall(r"\w+", source))


@pytest.mark.parametrize("function", FUNCTIONS + METHODS, ids=lambda function: function.__name__)
def test_a_docstring_gives_each_argument_and_the_result(function):
    _, parameters, returns = re.split(r"(?:Parameters|Returns)\n-+\n", inspect.getdoc(function))
    arguments = [name for name in inspect.signature(function).parameters if name != "self"]
    assert re.findall(r"^(\w+) : .+\n    \S", parameters, re.MULTILINE) == arguments
    assert re.match(r".+\n    \S", returns)


def test_the_version_is_the_same_everywhere():
    assert tomllib.loads((ROOT / "fpm.toml").read_text())["version"] == soilpress.__version__
    assert f"\nversion: {soilpress.__version__}\n" in (ROOT / "CITATION.cff").read_text()
