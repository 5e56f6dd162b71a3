"""Sphinx's settings for `make docs`. The source is the whole repository, so links work there and on the site alike."""

import re
from importlib import metadata

from sphinx.application import Sphinx

project = "soilpress"
release = metadata.version("soilpress")
extensions = ["myst_parser", "sphinx.ext.autodoc"]

root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/api/*.rst", "legacy_listings/*/README.md"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 3
smartquotes = False  # they would turn --flags into dashes, and w'' into a quotation

default_role = "literal"
autodoc_default_options = {
    "members": True,
    "undoc-members": True,
    "inherited-members": "object, tuple, BaseException",
    "member-order": "bysource",
}
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"soilpress {release}"
html_extra_path = ["index.html"]
html_copy_source = False
html_show_copyright = False


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """Make the side bar from the README's table of pages. Sphinx warns of a page that is left out of it."""
    if name != root_doc:
        return
    manual = source[0].partition("\n## Manual\n")[2]
    pages = re.findall(r"\[([^]]+)\]\(((?:docs/|legacy_listings/|CHANGE)[^)#]+)\.(?:md|rst)\)", manual)
    entries = "\n".join(f"{title} <{page}>" for title, page in pages)
    source[0] += f"\n```{{toctree}}\n:hidden:\n\n{entries}\n```\n"


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
