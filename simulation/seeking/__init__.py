"""Searches over many plans: for the best one, and for the value at which a decision turns."""
