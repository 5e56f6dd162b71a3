"""The rules that PSIT assumes of a deck, and never checks."""

from collections.abc import Callable, Iterable
from typing import SupportsInt, TypeVar

import numpy as np

from soilpress._shared import checks as check
from soilpress._shared.checks import Floats, Integers
from soilpress._shared.errors import InputError
from soilpress._shared.numerics.supports import loose_element
from soilpress.legacy._brown.parts import SLIDES_ON_SLOPE, DeckFields, Lift, Pit, Support

MAX_CYCLES = 10**7
T = TypeVar("T")


class BrokenRule(InputError):
    """`place` is (card, its number counted from 1, field), from which a reader finds the line and columns."""

    place: tuple[str, int, str]


class _Card:
    """Checks on the fields of one card."""

    def __init__(self, card: str, number: SupportsInt = 1) -> None:
        self.card = card
        self.number = int(number)

    def broken(self, field: str, message: str) -> BrokenRule:
        error = BrokenRule(message if self.card in ("control", "pit") else f"{self.card} {self.number}: {message}")
        error.place = self.card, self.number, field
        return error

    def checked(self, test: Callable[..., T], field: str, value: object, *limits: float) -> T:
        """Apply one of the argument checks, and trace its complaint to this card."""
        try:
            return test(f"pit {field}" if self.card == "pit" else field, value, *limits)
        except InputError as error:
            raise self.broken(field, str(error)) from None

    def integer(self, field: str, value: object, low: int, high: int) -> int:
        return self.checked(check.integer, field, value, low, high)

    def real(self, field: str, value: object, *limits: float) -> float:
        return self.checked(check.number, field, value, *limits)


def check_deck(deck: DeckFields) -> None:
    """Raise `InputError` or `BrokenRule`, or replace each field by its checked, plain and immutable value."""
    _convert(deck)
    if not isinstance(deck.title, str) or any(end in deck.title for end in "\r\n\0"):
        raise InputError("title must be one line of text")
    if not deck.lifts:
        raise InputError("lifts must not be empty")
    _check_mesh(deck)

    supports = _supports(deck)
    lifts: list[Lift] = []
    for lift in deck.lifts:
        lifts.append(_lift(deck, lift, lifts, supports))
    if 1 not in deck.nodes_in_place(lifts[0]):
        raise _Card("lift").broken("last_element", "node 1 must belong to the first lift")
    pit = None if deck.pit is None else _pit(deck, deck.pit, lifts, supports)
    _keep(deck, supports=supports, lifts=tuple(lifts), pit=pit)

    control = _Card("control")
    largest_block = min(lifts[0].last_element, lifts[-1].last_element - 1)
    _keep(deck, block=control.integer("block", deck.block, 0, largest_block))
    _keep(deck, renew_from=control.integer("renew_from", deck.renew_from, 1, len(deck.nodes)))
    for name in ("cycle_limit", "unbalance_interval", "results_interval"):
        check.attributes(deck, control.integer, name, low=0, high=MAX_CYCLES)


def _keep(deck: DeckFields, **checked: object) -> None:
    for name, value in checked.items():
        object.__setattr__(deck, name, value)


def _convert(deck: DeckFields) -> None:
    """Turn the sequences that the user gave into arrays and tuples of the right shapes."""
    nodes = _rows("nodes", deck.nodes, 2)
    elements = _rows("elements", deck.elements, 3)
    if (elements % 1).any() or np.abs(elements).max() >= 2**31:
        raise InputError("elements must hold node numbers")
    _keep(
        deck,
        nodes=nodes,
        elements=elements.astype(np.int32),
        modulus=check.broadcast("modulus", deck.modulus, (len(elements),)),
        loads=check.broadcast("loads", deck.loads, nodes.shape),
        guesses=check.broadcast("guesses", deck.guesses, nodes.shape),
        supports=check.instances("supports", deck.supports, Support),
        lifts=check.instances("lifts", deck.lifts, Lift),
    )


def _rows(name: str, value: object, width: int) -> Floats:
    rows = np.ascontiguousarray(check.array(name, value, 2))
    if rows.shape[1] != width or not len(rows):
        raise InputError(f"{name} must have rows of {width} numbers, not the shape {rows.shape}")
    return rows


def _check_mesh(deck: DeckFields) -> None:
    unknown = (deck.elements < 1) | (deck.elements > len(deck.nodes))
    if unknown.any():
        element, corner = np.argwhere(unknown)[0]
        node = deck.elements[element, corner]
        raise _Card("element", element + 1).broken("ijk"[corner], f"there is no node {node}")

    sides = np.diff(deck.nodes[deck.elements - 1], axis=1)  # (element, side, x or y)
    twice_area = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
    rounding = 1e-12 * (sides**2).sum(axis=(1, 2)) + 1 / check.LARGEST
    misshapen = twice_area <= rounding
    if misshapen.any():
        element = misshapen.argmax()
        fault = "run clockwise" if twice_area[element] < -rounding[element] else "lie on one line, so it is flat"
        raise _Card("element", element + 1).broken("i k", f"its nodes {deck.elements[element].tolist()} {fault}")

    for element in np.flatnonzero(deck.modulus < 1 / check.LARGEST):
        _Card("element", element + 1).checked(check.positive, "modulus", deck.modulus[element])


def _supports(deck: DeckFields) -> tuple[Support, ...]:
    supports: dict[int, Support] = {}
    for number, support in enumerate(deck.supports, 1):
        card = _Card("support", number)
        node = card.integer("node", support.node, 1, len(deck.nodes))
        if node in supports:
            raise card.broken("node", f"node {node} already has a support")
        kind = card.integer("kind", support.kind, 0, SLIDES_ON_SLOPE)
        supports[node] = Support(node, kind, card.real("slope", support.slope))
    return tuple(supports.values())


def _lift(deck: DeckFields, lift: Lift, earlier: list[Lift], supports: tuple[Support, ...]) -> Lift:
    card = _Card("lift", len(earlier) + 1)
    fewest = earlier[-1].last_element if earlier else 1
    lift = Lift(
        card.integer("last_element", lift.last_element, fewest, len(deck.elements)),
        card.integer("supports", lift.supports, 0, len(supports)),
        card.real("poisson", lift.poisson, 0, 0.999),  # above 0.5 stands in for plane strain
        card.real("density", lift.density, 0),
        _surface(card, lift, len(deck.nodes)),
        card.real("elevation", lift.elevation),
        card.real("tolerance", lift.tolerance, 0),
        card.real("relaxation", lift.relaxation, 0.001, 1.999),
        card.real("guess", lift.guess),
    )
    in_place = set(deck.nodes_in_place(lift).tolist())
    for number, support in enumerate(supports[: lift.supports], 1):
        if support.node not in in_place:
            message = f"node {support.node} is not in place in lift {card.number}, which has this support in force"
            raise _Card("support", number).broken("node", message)
    for run, (first, last) in enumerate(lift.surface, 1):
        if absent := set(range(first, last + 1)) - in_place:
            raise card.broken(f"first{run} last{run}", f"the loaded node {min(absent)} is not in place")
    if lift.surface and earlier and earlier[-1].surface and lift.elevation < earlier[-1].elevation:
        raise card.broken("elevation", f"elevation {lift.elevation:g} is below that of the lift before")
    if loose := _loose(deck, np.arange(lift.last_element), supports[: lift.supports]):
        raise card.broken("supports", f"the structure is unsupported: element {loose} can move freely")
    return lift


def _surface(card: _Card, lift: Lift, nodes: int) -> tuple[tuple[int, int], ...]:
    runs = check.array("surface", lift.surface)
    if runs.size not in (0, 2, 4):
        raise card.broken("first1", "surface must be at most two (first, last) pairs of nodes")
    checked = []
    for run, (first, last) in enumerate(runs.reshape(-1, 2), 1):
        start = card.integer(f"first{run}", first, 1, nodes)
        end = card.integer(f"last{run}", last, start, nodes)
        checked.append((start, end))
    return tuple(checked)


def _pit(deck: DeckFields, pit: Pit, lifts: list[Lift], supports: tuple[Support, ...]) -> Pit:
    card = _Card("pit")
    check.instance("pit", pit, Pit)
    after = card.integer("after_lift", pit.after_lift, 0, len(lifts))
    lift = lifts[after - 1]
    pit = Pit(
        after,
        _listed("pit element", pit.elements, range(1, lift.last_element + 1)),
        _listed("pit node", pit.nodes, deck.nodes_in_place(lift).tolist()),
        card.real("density", pit.density, 0),
        card.checked(check.positive if after else check.number, "modulus", pit.modulus),
        card.real("guess", pit.guess),
    )
    if after and not pit.elements:
        raise card.broken("elements", "a pit that is dug needs at least one element")
    left = np.setdiff1d(np.arange(lift.last_element), np.array(pit.elements, dtype=int) - 1)
    if after and (loose := _loose(deck, left, supports[: lift.supports])):
        raise card.broken("after_lift", f"the open pit leaves the structure unsupported: element {loose} can move")
    return pit


def _listed(name: str, values: object, in_place: Iterable[int]) -> tuple[int, ...]:
    """The pit's elements or nodes, each of which must be in place and listed once."""
    unused = set(in_place)
    listed = check.array(f"{name}s", values, 1).tolist()
    for number, value in enumerate(listed, 1):
        if value not in unused:
            raise _Card(name, number).broken("entry", f"{value:g} is listed twice, or not in place when the pit is dug")
        unused.remove(value)
    return tuple(map(int, listed))


def _loose(deck: DeckFields, elements: Integers, supports: Iterable[Support]) -> int:
    """The number of an element that the supports do not hold, or 0."""
    held: list[int] = []
    directions: list[tuple[float, float]] = []
    for support in supports:
        for direction in support.held_directions:
            held.append(support.node - 1)
            directions.append(direction)
    triangles = deck.elements[elements] - 1
    loose = loose_element(deck.nodes, triangles, np.array(held, dtype=int), np.reshape(directions, (-1, 2)))
    return 0 if loose is None else int(elements[loose]) + 1
