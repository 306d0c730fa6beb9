"""Tells whether two descriptions are of one entity."""
