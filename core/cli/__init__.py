"""The interpi command."""
