"""Vaccine effectiveness, and the immunity that a vaccination programme builds."""
