"""Faithful ports of the papers' programs. They keep the originals' numbers, errors included."""

from soilpress.legacy._andersen import andersen
from soilpress.legacy._deck import Deck, Lift, Pit, Support
from soilpress.legacy._gauss import GaussResult, gauss
from soilpress.legacy._hatem import HatemResult, hatem
from soilpress.legacy._khafagy import KhafagyResult, influence_inverse, khafagy, second_trial, strip_influence
from soilpress.legacy._propped_cantilever import LoadFit, fit_propped_cantilever
from soilpress.legacy._psit import psit
from soilpress.legacy._psit_results import PsitResult
from soilpress.legacy._thesis import cirfdn, flafdn, pipe, trifdn
from soilpress.legacy._thesis_results import FootingResult, PipeResult

__all__ = [
    "Deck",
    "FootingResult",
    "GaussResult",
    "HatemResult",
    "KhafagyResult",
    "Lift",
    "LoadFit",
    "PipeResult",
    "Pit",
    "PsitResult",
    "Support",
    "andersen",
    "cirfdn",
    "fit_propped_cantilever",
    "flafdn",
    "gauss",
    "hatem",
    "influence_inverse",
    "khafagy",
    "pipe",
    "psit",
    "second_trial",
    "strip_influence",
    "trifdn",
]
