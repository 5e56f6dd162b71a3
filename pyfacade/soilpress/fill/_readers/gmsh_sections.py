"""The sections of Gmsh's formats 2.2, 4.0 and 4.1, as the file has them."""

import re
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from soilpress._shared.errors import InputError
from soilpress._shared.files.text import decode
from soilpress._shared.results.result import FilePath
from soilpress.fill._readers.gmsh_fields import BinaryFields, Fields, TextFields, shown

# Gmsh's types of element, with the nodes of each.
POINT, LINE, LINE3, TRIANGLE, TRIANGLE6 = 15, 1, 8, 2, 9
WIDTHS = {POINT: 1, LINE: 2, LINE3: 3, TRIANGLE: 3, TRIANGLE6: 6}
_REFUSED = {"quadrangles": (3, 10, 16), "solids": (4, 5, 6, 7, 11), "of an order above 2": range(20, 29)}
MAX_TAGS = 1000

_BINARY = re.compile(rb"^\$MeshFormat\r?\n\S+ 1 \d+\s*[\0\1]", re.MULTILINE)
_FORMAT = re.compile(rb"([24](?:\.\d+)?)\s+([01])\s+(\d{1,2})(?:\s.*)?")
_NAME = re.compile(rb"([0-3])\s+-?(\d{1,19})\s+(.*)")


@dataclass
class Elements:
    """The elements of one type."""

    nodes: "array[int]" = field(default_factory=lambda: array("Q"))
    """The numbers of their nodes, one element after another."""
    entities: "array[int]" = field(default_factory=lambda: array("q"))
    """The curve or surface of each."""


class Sections:
    """What a file holds. Nothing is sized by a count or a node's number: it grows as the file is read."""

    def __init__(self, fields: Fields, version: str) -> None:
        self.numbers = array("Q")
        self.coordinates = array("d")
        self.elements: dict[int, Elements] = defaultdict(Elements)
        self.groups: dict[tuple[int, int], set[int]] = defaultdict(set)
        """The entities in each physical group, by its dimension and number."""
        self.names: list[tuple[int, int, str]] = []
        """The dimension, number and name of each group that has one."""
        self._fields = fields
        self._version = version
        self._read_all()

    def _read_all(self) -> None:
        fields = self._fields
        readers = {b"PhysicalNames": self._names}
        if self._version == "2.2":
            readers[b"Nodes"] = self._listed_nodes
            readers[b"ParametricNodes"] = lambda: self._listed_nodes(parametric=True)
            readers[b"Elements"] = self._listed_elements
        else:
            readers[b"Entities"] = self._entities
            readers[b"PartitionedEntities"] = self._partitioned_entities
            readers[b"Nodes"] = self._blocks_of_nodes
            readers[b"Elements"] = self._blocks_of_elements
        while heading := fields.line():
            if not heading.startswith(b"$"):
                raise fields.error(f"expected a section such as $Nodes, not {shown(heading)}")
            name = heading[1:].strip()
            end = _end_of(fields, name)
            if name not in readers:
                fields.position = end
                continue
            readers[name]()
            if fields.line() != b"$End" + name:
                raise fields.error(f"${name.decode()} holds more than its counts say")

    def _names(self) -> None:
        for _ in range(self._fields.count_on_line()):
            line = self._fields.line()
            if not (match := _NAME.fullmatch(line)):
                raise self._fields.error(f"expected a group's dimension, number and name, not {shown(line)}")
            name = decode(match[3], "a group's name")
            quoted = re.match(r"""(["'])(.*)\1""", name)
            self.names.append((int(match[1]), int(match[2]), quoted[2] if quoted else name))

    def _join(self, dimension: int, entity: int, group: int) -> None:
        # A minus sign only says that the entity runs backwards in the group. Zero is no group.
        if group:
            self.groups[dimension, abs(group)].add(entity)

    def _width(self, kind: int) -> int:
        if kind not in WIDTHS:
            found = next((name for name, kinds in _REFUSED.items() if kind in kinds), f"of Gmsh's type {kind}")
            raise InputError(f"the cells must all be triangles of 3 nodes, or all of 6, but some are {found}")
        return WIDTHS[kind]

    def _node_numbers(self, numbers: tuple[int, ...]) -> tuple[int, ...]:
        if min(numbers) < 0:
            raise self._fields.error(f"a node has the negative number {min(numbers)}")
        return numbers

    def _node(self) -> None:
        """Read a node whose number stands beside its coordinates, as it does before format 4.1."""
        record = self._fields.record("iddd")
        self.numbers.extend(self._node_numbers(record[:1]))
        self.coordinates.extend(record[1:])

    # Format 2.2

    def _listed_nodes(self, parametric: bool = False) -> None:
        for _ in range(self._fields.count_on_line()):
            self._node()
            if parametric:
                dimension, _entity = self._fields.record("ii")
                self._fields.array("d", dimension if dimension in (1, 2) else 0)

    def _listed_elements(self) -> None:
        fields = self._fields
        left = fields.count_on_line()
        while left > 0:
            if fields.binary:
                kind, count, tags = fields.record("iii")
                for _ in range(fields.checked(count)):
                    fields.record("i")  # the element's own number
                    self._listed_element(kind, tags)
            else:
                count = 1
                _number, kind, tags = fields.record("iii")
                self._listed_element(kind, tags)
            left -= count

    def _listed_element(self, kind: int, tags: int) -> None:
        """Read an element, which comes once for each of its groups. So the group serves as its entity."""
        width = self._width(kind)
        if not 0 <= tags <= MAX_TAGS:
            raise self._fields.error(f"an element has {tags} tags; the limit is {MAX_TAGS}")
        record = self._fields.record("i" * (tags + width))
        group = record[0] if tags else 0
        self.elements[kind].nodes.extend(self._node_numbers(record[tags:]))
        self.elements[kind].entities.append(group)
        if kind != POINT:
            self._join(1 if kind in (LINE, LINE3) else 2, group, group)

    # Formats 4.0 and 4.1

    def _entities(self, partitioned: bool = False) -> None:
        fields = self._fields
        for dimension, count in enumerate([fields.count() for _ in range(4)]):
            for _ in range(count):
                (entity,) = fields.record("i")
                parent_dimension = dimension
                if partitioned:
                    parent_dimension, _parent = fields.record("ii")
                    fields.integers()  # its partitions
                fields.array("d", 3 if dimension == 0 and self._version == "4.1" else 6)  # its bounding box
                groups = fields.integers()
                if dimension > 0:
                    fields.integers()  # its boundary
                if parent_dimension == dimension:  # a seam between partitions may list its surface's groups
                    for group in groups:
                        self._join(dimension, entity, group)

    def _partitioned_entities(self) -> None:
        self._fields.record("n")  # the number of partitions
        self._fields.array("i", 2 * self._fields.count())  # ghost entities
        self._entities(partitioned=True)

    def _count_of_blocks(self) -> int:
        blocks = self._fields.count()
        self._fields.count()  # of the nodes or elements in all
        if self._version == "4.1":
            self._fields.record("nn")  # their least and greatest numbers
        return blocks

    def _block(self) -> tuple[int, int, int, int]:
        """Return a block's dimension, its entity, its type and the count of its members."""
        dimension, entity, kind = self._fields.record("iii")
        if self._version == "4.0":
            dimension, entity = entity, dimension
        if not 0 <= dimension <= 3:
            raise self._fields.error(f"a block has the dimension {dimension}")
        return dimension, entity, kind, self._fields.count()

    def _blocks_of_nodes(self) -> None:
        fields = self._fields
        for _ in range(self._count_of_blocks()):
            dimension, _entity, parametric, count = self._block()
            parameters = dimension if parametric else 0
            if self._version == "4.0":
                for _ in range(count):
                    self._node()
                    fields.record("d" * parameters)
            else:
                _extend(self.numbers, fields.array("n", count))
                rows = fields.array("d", count * (3 + parameters)).reshape(count, 3 + parameters)
                _extend(self.coordinates, rows[:, :3])

    def _blocks_of_elements(self) -> None:
        for _ in range(self._count_of_blocks()):
            _dimension, entity, kind, count = self._block()
            columns = 1 + self._width(kind)  # the element's own number comes first
            rows = self._fields.array("n" if self._version == "4.1" else "i", count * columns)
            _extend(self.elements[kind].nodes, rows.reshape(count, columns)[:, 1:])
            _extend(self.elements[kind].entities, np.full(count, entity))


def as_parsed(data: bytes, path: FilePath) -> bytes:
    """Return a binary file as it is, and a text file in UTF-8 with plain line endings, however it was saved."""
    if _BINARY.search(data):
        return data
    text = decode(data, path).replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n").encode()


def read_sections(data: bytes) -> Sections:
    fields, version = _header(data)
    if version.startswith("2"):
        return Sections(fields, "2.2")
    if version != "4":
        return Sections(fields, "4.0" if version == "4.0" else "4.1")
    # Gmsh writes 4 for 4.0, but other programs write it for 4.1.
    start = fields.position
    try:
        return Sections(fields, "4.0")
    except InputError as error:
        fields.position = start
        try:
            return Sections(fields, "4.1")
        except InputError:
            raise error from None


def _header(data: bytes) -> tuple[Fields, str]:
    """Return the fields that follow $MeshFormat, and the version that it states."""
    fields: Fields = TextFields(data)
    while (heading := fields.line()) == b"$Comments":
        fields.position = _end_of(fields, b"Comments")
    if heading != b"$MeshFormat":
        raise InputError("not a Gmsh mesh, which starts with $MeshFormat")
    line = fields.line()
    if not (match := _FORMAT.fullmatch(line)):
        raise fields.error(f"the format is {shown(line)}. Save it in format 2.2 or 4.1")
    if match[2] == b"1":
        fields = BinaryFields(data, fields.position, int(match[3]))
    fields.position = _end_of(fields, b"MeshFormat")
    return fields, match[1].decode()


def _end_of(fields: Fields, section: bytes) -> int:
    """Return the position just after the mark that ends a section."""
    mark = b"$End" + section
    if (start := fields.data.find(mark, fields.position)) < 0:
        raise InputError(f"the file is cut short: it has no {shown(mark)}")
    return start + len(mark)


def _extend(store: "array[Any]", values: NDArray[Any]) -> None:
    store.frombytes(values.astype(store.typecode).tobytes())
