"""Faithful ports of the papers' programs. They keep the originals' numbers, errors included."""

from soilpress.legacy._thesis import cirfdn, flafdn, pipe, trifdn
from soilpress.legacy._thesis_results import FootingResult, PipeResult

__all__ = ["FootingResult", "PipeResult", "cirfdn", "flafdn", "pipe", "trifdn"]
