"""Fetching the public files and the weekly reports."""
