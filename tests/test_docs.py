"""Every example in the README, the docs and the docstrings runs, and prints what it says."""

import doctest
import importlib
import pkgutil
import re
import shlex
from pathlib import Path

import pytest

import soilpress

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("legacy_listings/*/README.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(soilpress.__path__, "soilpress.")]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    found = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


@pytest.fixture(autouse=True)
def _in_a_scratch_checkout(tmp_path, monkeypatch):
    for folder in ("legacy_listings", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)


def test_docstrings():
    results = [doctest.testmod(importlib.import_module(m), optionflags=FLAGS) for m in MODULES if "__" not in m]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pages_with("pycon")
def test_python_sessions(page):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(session).failed == 0


@pages_with("console")
def test_commands(page, soilpress):
    for example in "".join(blocks(page, "console")).split("$ soilpress ")[1:]:
        command, _, shown = example.partition("\n")
        run = soilpress(*shlex.split(command, comments=True))
        assert run.status == 0, run.err
        assert doctest.OutputChecker().check_output(shown.strip() or "...", run.out.strip(), FLAGS), run.out


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
