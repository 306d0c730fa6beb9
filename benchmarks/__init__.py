"""Measurements of speed and memory, as ratios from one run."""
