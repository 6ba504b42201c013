"""Sweeps, optimisation and sensitivity: one study, run with many settings."""
