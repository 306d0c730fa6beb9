"""The knowledge base itself. It knows no format, dialect or protocol."""

import warnings

# Pyramid imports pkg_resources, which warns on every start about something users cannot change.
warnings.filterwarnings("ignore", message=".*pkg_resources.*")
