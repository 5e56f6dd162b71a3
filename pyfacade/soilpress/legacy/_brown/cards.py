"""PSIT's deck, to and from cards. legacy_listings/brown-1966/README.md has the format."""

from collections.abc import Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np

from soilpress._shared.errors import InputError, warn
from soilpress._shared.files.cards import CardPunch, CardReader, Field
from soilpress._shared.results.result import FilePath
from soilpress.legacy._brown.parts import NO_PIT, DeckFields, Lift, Pit, Support, surface_fields
from soilpress.legacy._brown.rules import BrokenRule

CONTROL = (
    Field("elements", "number of elements"),
    Field("nodes", "number of nodes"),
    Field("lifts", "number of analyses"),
    Field("supports", "number of boundary cards"),
    Field("unbalance_interval", "cycles between unbalance prints"),
    Field("results_interval", "cycles between intermediate results"),
    Field("cycle_limit", "cycle limit"),
    Field("renew_from", "NFROM"),
    Field("block", "elements in the foundation block"),
    Field("quiet", "suppress the echo", 2),
)
ELEMENT = (
    Field("number", "element number"),
    *(Field(corner, f"node {corner.upper()}") for corner in "ijk"),
    Field("modulus", "Young's modulus", 12, 4),
)
NODE = (
    Field("number", "node number"),
    *(Field(axis, axis, 8, 1) for axis in "xy"),
    *(Field(f"{axis}_load", f"{axis} load", 12, 2) for axis in "xy"),
    *(Field(axis, f"starting guess for {axis}", 12, 8) for axis in "uv"),
)
SUPPORT = (Field("node", "supported node"), Field("kind", "kind of support"), Field("slope", "slope", 8, 3))
PIT = (
    Field("elements", "number of pit elements"),
    Field("nodes", "number of pit nodes"),
    Field("after_lift", "analysis after which the pit is dug"),
    Field("density", "refill density", 12, 4),
    Field("modulus", "refill modulus", 12, 4),
    Field("guess", "starting guess for v", 12, 4),
)
LIFT = (
    Field("number", "analysis number"),
    Field("last_element", "last element in place"),
    Field("nodes", "number of nodes in place"),
    Field("supports", "number of boundary cards in force"),
    Field("poisson", "Poisson's ratio", 8, 3),
    Field("density", "density", 10, 4),
    Field("guess", "starting guess for v", 10, 4),
    Field("tolerance", "tolerance", 10, 4),
    Field("relaxation", "over-relaxation factor", 8, 4),
)
LOAD = (
    *(Field(f"{end}{run}", f"{end} loaded node") for run in (1, 2) for end in ("first", "last")),
    Field("elevation", "surface elevation", 12, 4),
)
PER_CARD = 20
TITLE_WIDTH = 72

Values: TypeAlias = dict[str, Any]
"""A card's numbers by name. Its layout says which are integers and which are reals."""
AnyDeck = TypeVar("AnyDeck", bound=DeckFields)


class _DeckReader(CardReader):
    """Remembers where each card was, so that a broken rule can be traced to its columns."""

    def __init__(self, path: FilePath, encoding: str | None) -> None:
        super().__init__(path, encoding, "encoding (to Deck.read or psit, or as --encoding)")
        self.places: dict[tuple[str, int, str], tuple[int, Sequence[Field]]] = {}
        """The line and the layout of a card, by its kind, its number and any of its fields."""

    def card(self, kind: str, number: int, layout: Sequence[Field], name: str = "") -> Values:
        values = self.fields(name or f"the card of {kind} {number}", layout)
        place = self.line, layout
        for field in layout:
            self.places[kind, number, field.name] = place
        return values

    def numbered(self, kind: str, number: int, layout: Sequence[Field]) -> Values:
        """The values of a card that must begin with its own number, without that number."""
        values = self.card(kind, number, layout)
        found = values.pop("number")
        if found != number:
            raise self.fault(kind, number, "number", f"expected {kind} {number}, not {found}; is a card missing?")
        return values

    def counts(self, kind: str, layout: Sequence[Field], **least: int) -> Values:
        """The values of a card that says how many others follow."""
        values = self.card(kind, 1, layout, f"the {kind} card")
        for name in least:
            if values[name] < least[name]:
                raise self.fault(kind, 1, name, f"must be at least {least[name]}, not {values[name]}")
        return values

    def entries(self, kind: str, count: int) -> list[int]:
        """A list of integers that runs over as many cards as it needs. An empty list still takes a card."""
        entries: list[int] = []
        for start in range(0, max(count, 1), PER_CARD):
            numbers = range(start + 1, min(start + PER_CARD, count) + 1)
            layout = [Field(str(number), kind) for number in numbers]
            entries += self.fields(f"the card of {kind}s", layout).values()
            for number in numbers:
                self.places[kind, number, str(number)] = self.line, layout
        return entries

    def fault(self, kind: str, number: int, names: str, message: str) -> InputError:
        """An error at the fields `names` of a card already read, or at an "entry" of a list."""
        if names == "entry":
            names = str(number)
        line, layout = self.places[kind, number, names.split()[0]]
        return self.error(line, layout, names, message)


def read_deck(path: FilePath, encoding: str | None, build: type[AnyDeck]) -> AnyDeck:
    """The deck that `build` makes of the cards. A rule that it finds broken is traced to its line and columns."""
    cards = _DeckReader(path, encoding)
    title = cards.text("the title card")[:TITLE_WIDTH].rstrip()
    control = cards.counts("control", CONTROL, elements=1, nodes=3, lifts=1, supports=1)
    elements = [cards.card("element", n + 1, ELEMENT) for n in range(control["elements"])]
    nodes = [cards.numbered("node", n + 1, NODE) for n in range(control["nodes"])]
    supports = [Support(**cards.card("support", n + 1, SUPPORT)) for n in range(control["supports"])]
    pit = _read_pit(cards)
    lifts, nodes_in_place = zip(*(_read_lift(cards, n + 1) for n in range(control["lifts"])), strict=True)
    try:
        deck = build(
            nodes=np.array([(node["x"], node["y"]) for node in nodes]),
            elements=np.array([(element["i"], element["j"], element["k"]) for element in elements]),
            modulus=np.array([element["modulus"] for element in elements]),
            supports=tuple(supports),
            lifts=lifts,
            pit=pit,
            title=title,
            loads=np.array([(node["x_load"], node["y_load"]) for node in nodes]),
            guesses=np.array([(node["u"], node["v"]) for node in nodes]),
            block=control["block"],
            cycle_limit=control["cycle_limit"],
            renew_from=control["renew_from"],
            unbalance_interval=control["unbalance_interval"],
            results_interval=control["results_interval"],
            echo=not control["quiet"],
        )
    except BrokenRule as rule:
        raise cards.fault(*rule.place, str(rule)) from None
    for number, (lift, stated) in enumerate(zip(deck.lifts, nodes_in_place, strict=True), 1):
        used = len(deck.nodes_in_place(lift))
        if used != stated:
            raise cards.fault("lift", number, "nodes", f"the elements of lift {number} use {used} nodes, not {stated}")
    if unread := cards.remaining():
        warn(f"{cards.name}, line {unread[0]}: the cards from here on follow the last analysis, and are ignored")
    return deck


def _read_pit(cards: _DeckReader) -> Pit | None:
    pit = cards.counts("pit", PIT, elements=0, nodes=0)
    pit["elements"] = cards.entries("pit element", pit["elements"])
    pit["nodes"] = cards.entries("pit node", pit["nodes"])
    return Pit(**pit) if any(pit.values()) else None


def _read_lift(cards: _DeckReader, number: int) -> tuple[Lift, int]:
    """A lift, and the number of nodes that its card says are in place."""
    lift = cards.numbered("lift", number, LIFT)
    load = cards.card("lift", number, LOAD, f"the load card of lift {number} (a blank line, for gravity)")
    surface = []
    if load["last1"]:
        surface.append((load["first1"], load["last1"]))
        if load["first2"]:
            surface.append((load["first2"], load["last2"]))
    elif load["first1"]:
        warn(f"{cards.name}, line {cards.line}: a first loaded node without a last one makes a gravity lift")
    nodes = lift.pop("nodes")
    return Lift(**lift, surface=surface, elevation=load["elevation"]), nodes


def punch_deck(deck: DeckFields) -> str:
    cards = CardPunch()
    if len(deck.title) > TITLE_WIDTH:
        warn(f"the title was cut to the {TITLE_WIDTH} columns of its card")
    cards.lines.append(deck.title[:TITLE_WIDTH])
    counts = len(deck.elements), len(deck.nodes), len(deck.lifts), len(deck.supports)
    cycles = deck.unbalance_interval, deck.results_interval, deck.cycle_limit
    cards.punch(CONTROL, [*counts, *cycles, deck.renew_from, deck.block, int(not deck.echo)])
    for number, (corners, modulus) in enumerate(zip(deck.elements, deck.modulus, strict=True), 1):
        cards.punch(ELEMENT, [number, *corners, modulus])
    for number, (point, load, guess) in enumerate(zip(deck.nodes, deck.loads, deck.guesses, strict=True), 1):
        cards.punch(NODE, [number, *point, *load, *guess])
    for support in deck.supports:
        cards.punch(SUPPORT, [support.node, support.kind, support.slope])
    _punch_pit(cards, deck.pit or NO_PIT)
    for number, lift in enumerate(deck.lifts, 1):
        _punch_lift(cards, number, lift, len(deck.nodes_in_place(lift)))
    return cards.finish()


def _punch_pit(cards: CardPunch, pit: Pit) -> None:
    cards.punch(PIT, [len(pit.elements), len(pit.nodes), pit.after_lift, pit.density, pit.modulus, pit.guess])
    for entries in (pit.elements, pit.nodes):
        for start in range(0, max(len(entries), 1), PER_CARD):
            cards.punch([Field("", "pit entry")] * PER_CARD, entries[start : start + PER_CARD])


def _punch_lift(cards: CardPunch, number: int, lift: Lift, nodes: int) -> None:
    in_place = lift.last_element, nodes, lift.supports
    cards.punch(LIFT, [number, *in_place, lift.poisson, lift.density, lift.guess, lift.tolerance, lift.relaxation])
    cards.punch(LOAD, [*surface_fields(lift), lift.elevation])
