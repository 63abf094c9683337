"""The one path from bytes to a table: decoding, cells, header, dates, numbers and repairs."""
