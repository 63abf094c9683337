"""The layouts that files come in. Each says which column holds what, and parses nothing."""
