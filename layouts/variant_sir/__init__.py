"""The page of variants and vaccination."""
