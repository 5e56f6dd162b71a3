"""What a report is made of, and its rendering. All text is escaped, so a user's stays text."""

import base64
import io
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib import metadata, resources
from typing import TYPE_CHECKING, TypeAlias

from soilpress._shared.files.output import write
from soilpress._shared.files.text import printable
from soilpress._shared.results.result import FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH = 120
_PNG_WIDTH_AT = 16
_PAGE_CHARACTERS = 80
"""About as many as fit across a printed table in the usual type."""


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""
    """Words in bold before the text."""


@dataclass(frozen=True)
class Points:
    """A list with bullets, in a frame if it is `alarming`."""

    points: Sequence[str]
    alarming: bool = False


@dataclass(frozen=True)
class Listing:
    """Text that keeps its lines and spaces."""

    text: str


@dataclass(frozen=True)
class Marked:
    """A cell of a table that has a class of the style sheet, and perhaps a second line."""

    text: str
    style: str
    below: str = ""


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Marked]]
    caption: str = ""
    prose: Sequence[int] = ()
    """The columns that hold words, which wrap and are set to the left. The others hold numbers."""
    units: Sequence[str] = ()
    """A second line for each heading."""

    @property
    def is_wide(self) -> bool:
        """Whether its numbers need smaller type to fit a printed page."""
        columns = [column for number, column in enumerate(zip(*self.rows, strict=True)) if number not in self.prose]
        widths = [max(len(cell if isinstance(cell, str) else cell.text) for cell in column) for column in columns]
        return sum(width + 3 for width in widths) > _PAGE_CHARACTERS


@dataclass(frozen=True)
class Image:
    png: str
    """In base 64."""
    inches: float
    """The width at which its lettering has the intended size."""
    description: str

    @classmethod
    def of(cls, figure: "Figure", description: str, dots_per_inch: int = _DOTS_PER_INCH) -> "Image":
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=dots_per_inch, bbox_inches="tight")  # so that no label is cut off
        (dots_wide,) = struct.unpack_from(">I", image.getvalue(), _PNG_WIDTH_AT)
        return cls(base64.b64encode(image.getvalue()).decode(), dots_wide / dots_per_inch, description)


@dataclass(frozen=True)
class Gallery:
    """Images, two to a row."""

    images: Sequence[Image]


Block: TypeAlias = Paragraph | Points | Listing | Table | Image | Gallery


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    subsections: Sequence["Section"] = ()


def write_page(path: FilePath, title: str, subtitle: str, sections: Sequence[Section]) -> None:
    """Write the sections under a heading that has the version, the date and the contents."""
    import jinja2

    files = resources.files("soilpress._shared.report")
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: files.joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    page = environment.get_template("page.html").render(
        title=title,
        subtitle=subtitle,
        version=metadata.version("soilpress"),
        date=datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z"),
        sections=sections,
    )
    write(path, printable(page))
