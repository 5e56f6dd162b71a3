"""Every example in the README, the docs and the docstrings runs, and prints what it says."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

import soilpress

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("legacy_listings/*/README.md"))]
MODULES = [module.name for module in pkgutil.walk_packages(soilpress.__path__, "soilpress.")]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
FROM_AN_EMPTY_FOLDER = ("README.md", "docs/tutorial.md")

pytestmark = pytest.mark.filterwarnings("ignore::soilpress.AccuracyWarning")


def blocks(page):
    """Return the language and text of each block of code, in order."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.mark.long
def test_docstrings(soilpress):
    for name in ("a_column", "d_hay", "strip", "trench"):  # as their docstrings say
        assert soilpress("example", name).status == 0
    results = [doctest.testmod(importlib.import_module(m), optionflags=FLAGS) for m in MODULES if "__" not in m]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@each([page for page in PAGES if {"console", "pycon"} & dict(blocks(page)).keys()])
def test_a_page_runs_from_top_to_bottom(page, soilpress):
    if page.relative_to(ROOT).as_posix() not in FROM_AN_EMPTY_FOLDER:
        shutil.copytree(ROOT / "examples", "examples")
    variables = {}
    for language, text in blocks(page):
        if language == "toml" and (named := re.match(r"# (\w+\.toml)\n", text)):
            Path(named[1]).write_text(text, encoding="utf-8")
        elif language == "console":
            check_commands(text, soilpress)
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(text, variables, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(session, clear_globs=False).failed == 0
            variables = session.globs


def check_commands(text, soilpress):
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "soilpress"
        run = soilpress(*arguments)
        assert run.status == 0, run.err
        printed = run.err + run.out if shown.startswith("warning:") else run.out
        assert doctest.OutputChecker().check_output(shown.strip() or "...", printed.strip(), FLAGS), printed
        for flag, value in pairwise(arguments):
            if flag in ("--csv", "--history", "--plot", "--report"):
                assert Path(value).stat().st_size > 0


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
