"""Checking, backing up and restoring."""
