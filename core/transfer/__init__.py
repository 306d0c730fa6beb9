"""The import and export pipelines."""
