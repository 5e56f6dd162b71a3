"""A user's XML as a tree. It may declare no document type, so it has no entities to expand or to fetch."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from soilpress._shared.errors import InputError

LINE = "line of the file"
"""The attribute that holds an element's line number. No real one has blanks in its name."""
MAX_ELEMENTS = 1_000_000


def parse_xml(text: str) -> Element:
    parser = expat.ParserCreate()
    builder = TreeBuilder()
    count = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS:
            raise InputError(f"the XML has more than the limit of {MAX_ELEMENTS} elements")
        builder.start(tag, attributes | {LINE: str(parser.CurrentLineNumber)})

    def refuse(*_: object) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: XML with a DOCTYPE is not read; remove it")

    parser.StartElementHandler = start
    parser.EndElementHandler = builder.end
    parser.StartDoctypeDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(f"not valid XML: {error}") from None
    return builder.close()
