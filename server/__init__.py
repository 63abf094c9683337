"""HTTP routes, request checks, static files and the WSGI servers."""
