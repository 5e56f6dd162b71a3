"""Sphinx's settings for `make docs`. The source is the whole repository, so links work there and on the site alike."""

import re
from importlib import metadata

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

project = "soilpress"
release = metadata.version("soilpress")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
napoleon_google_docstring = False

root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/api/*.rst", "legacy_listings/*/README.md"]
exclude_patterns = [".*", "build"]
myst_heading_anchors = 4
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
myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
html_math_renderer = "mathml"


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """Make the side bar from the README's tables of pages. Sphinx warns of a page that is left out of them."""
    if name != root_doc:
        return
    for group in source[0].partition("\n## Manual\n")[2].split("\n### ")[1:]:
        pages = re.findall(r"\[([^]]+)\]\(((?:docs/|legacy_listings/|CHANGE|CONTRIB)[^)#]+)\.(?:md|rst)\)", group)
        entries = "\n".join(f"{title} <{page}>" for title, page in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {group.splitlines()[0]}\n\n{entries}\n```\n"


def write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    """Browsers draw MathML themselves, so the equations need no script and no network."""
    if isinstance(node, nodes.math_block):
        writer.body.append(
            f'<div style="overflow-x: auto; padding: 0.6em 0">{convert(node.astext(), display="block")}</div>'
        )
    else:
        writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
