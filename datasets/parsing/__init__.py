"""From a file's bytes to a table: `reading` handles cells, and `formats` layouts."""
