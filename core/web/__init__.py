"""The Pyramid application."""
