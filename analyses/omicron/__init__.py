"""The Tokyo Omicron projection of Beppu and colleagues (2021)."""
