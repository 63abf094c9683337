"""The Omicron page."""
