"""A deck's way into the Fortran: its fields take their proper types here, and deck_rules.f90 checks their values."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from soilpress import _core
from soilpress._shared import checks as check
from soilpress._shared.checks import Floats
from soilpress._shared.errors import InputError
from soilpress.legacy._brown.parts import NO_PIT, DeckFields, Lift, Pit, Support, surface_fields
from soilpress.legacy._fortran import decoded, whole

MAX_CYCLES = 10**7
Card = TypeVar("Card", Support, Lift, Pit)

# The types `psit_support` and `psit_lift` of psit_decks.f90.
SUPPORT = np.dtype([("node", np.intc), ("kind", np.intc), ("slope", np.double)], align=True)
LIFT = np.dtype(
    [
        *((name, np.intc) for name in ("last_element", "supports")),
        *((name, np.double) for name in ("poisson", "density")),
        ("surface", np.intc, 4),
        *((name, np.double) for name in ("elevation", "tolerance", "relaxation", "guess")),
    ],
    align=True,
)


class BrokenRule(InputError):
    """`place` is (card, its number counted from 1, field), from which a reader finds the line and columns."""

    place: tuple[str, int, str]


def check_deck(deck: DeckFields) -> None:
    """Raise `InputError` or `BrokenRule`, or replace each field by its checked, plain and immutable value."""
    if not isinstance(deck.title, str) or any(end in deck.title for end in "\r\n\0"):
        raise InputError("title must be one line of text")
    _convert(deck)
    status, number, card, field, text, length = _core.psit_check(load(deck))
    if status and not decoded(card):
        raise InputError(decoded(text[:length]))
    if status:
        raise _broken(decoded(card), number, decoded(field).removeprefix("pit "), decoded(text[:length]))
    try:
        check.attributes(deck, check.integer, "unbalance_interval", low=0, high=MAX_CYCLES)
    except InputError as error:
        raise _broken("control", 1, "unbalance_interval", str(error)) from None


def load(deck: DeckFields) -> int:
    """Copy a deck into the Fortran, whose lifts and pit have their fields in our order, and return its handle."""
    supports = np.array([(support.node, support.kind, support.slope) for support in deck.supports], SUPPORT)
    cards = [vars(lift) | {"surface": surface_fields(lift)} for lift in deck.lifts]
    lifts = np.array([tuple(card.values()) for card in cards], LIFT)
    mesh = deck.nodes.T, deck.loads.T, deck.guesses.T, deck.elements.T, deck.modulus
    controls = deck.block, deck.cycle_limit, deck.renew_from, deck.results_interval
    pit = vars(deck.pit or NO_PIT).values()
    return int(_core.psit_load(*mesh, supports.view(np.int8), lifts.view(np.int8), *controls, *pit))


def _broken(card: str, number: int, field: str, message: str) -> BrokenRule:
    error = BrokenRule(message)
    error.place = card, number, field
    return error


def _convert(deck: DeckFields) -> None:
    """Turn what the user gave into numbers, and into arrays and tuples of the right shapes."""
    nodes = _rows("nodes", deck.nodes, 2)
    elements = _rows("elements", deck.elements, 3)
    if (elements % 1).any() or np.abs(elements).max() >= 2**31:
        raise InputError("elements must hold node numbers")
    supports = enumerate(check.instances("supports", deck.supports, Support), 1)
    lifts = enumerate(check.instances("lifts", deck.lifts, Lift), 1)
    converted = {
        "nodes": nodes,
        "elements": elements.astype(np.int32),
        "modulus": check.broadcast("modulus", deck.modulus, (len(elements),)),
        "loads": check.broadcast("loads", deck.loads, nodes.shape),
        "guesses": check.broadcast("guesses", deck.guesses, nodes.shape),
        "supports": tuple(_typed(Support, support, "support", number) for number, support in supports),
        "lifts": tuple(_typed(Lift, lift, "lift", number) for number, lift in lifts),
        "pit": None if deck.pit is None else _typed(Pit, check.instance("pit", deck.pit, Pit), "pit", 1),
    }
    for name, value in converted.items():
        object.__setattr__(deck, name, value)
    check.attributes(deck, whole, "block", "renew_from", "cycle_limit", "results_interval")


def _rows(name: str, value: object, width: int) -> Floats:
    rows = np.ascontiguousarray(check.array(name, value, 2))
    if rows.shape[1] != width or not len(rows):
        raise InputError(f"{name} must have rows of {width} numbers, not the shape {rows.shape}")
    return rows


def _typed(kind: type[Card], card: Card, card_name: str, number: int) -> Card:
    """Return a copy whose fields have the types that they are declared with."""
    values = {}
    for field in fields(kind):
        convert = _CONVERTERS[field.type]
        try:
            values[field.name] = convert(field.name, getattr(card, field.name))
        except InputError as error:
            named = "pit" if kind is Pit else f"{card_name} {number}:"
            raise _broken(card_name, number, field.name, f"{named} {error}") from None
    return kind(**values)


def _entries(name: str, values: object) -> tuple[int, ...]:
    return tuple(whole(name, value) for value in check.array(name, values, 1).tolist())


def _runs(name: str, values: object) -> tuple[tuple[int, ...], ...]:
    runs = check.array(name, values)
    if runs.size not in (0, 2, 4) or not runs.reshape(-1, 2).any(axis=1).all():
        raise InputError(f"{name} must be at most two (first, last) pairs of nodes")
    return tuple(_entries(name, run) for run in runs.reshape(-1, 2))


_CONVERTERS: dict[object, Callable[[str, object], Any]] = {
    int: whole,
    float: check.number,
    Sequence[int]: _entries,
    Sequence[tuple[int, int]]: _runs,
}
