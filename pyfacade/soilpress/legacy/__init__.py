"""Faithful ports of the papers' programs. They keep the originals' numbers, errors included."""

from soilpress.legacy._deck import Deck, Lift, Pit, Support
from soilpress.legacy._psit import psit
from soilpress.legacy._psit_results import PsitResult
from soilpress.legacy._thesis import cirfdn, flafdn, pipe, trifdn
from soilpress.legacy._thesis_results import FootingResult, PipeResult

__all__ = [
    "Deck",
    "FootingResult",
    "Lift",
    "PipeResult",
    "Pit",
    "PsitResult",
    "Support",
    "cirfdn",
    "flafdn",
    "pipe",
    "psit",
    "trifdn",
]
