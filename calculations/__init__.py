"""Fits, tolerances, gauges, strength and economics: pure functions, no I/O."""

from calculations.errors import CalculationError
from calculations.iso286 import Limits, limits
from calculations.size_text import parse_size

__all__ = ["CalculationError", "Limits", "limits", "parse_size"]
