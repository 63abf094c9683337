"""A document described once, and written as Word, HTML or a worksheet. None needs Dash."""
