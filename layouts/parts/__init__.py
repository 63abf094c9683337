"""Controls, charts and the shell that every page shares."""
