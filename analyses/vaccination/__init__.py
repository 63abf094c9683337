"""The analyses of vaccine effectiveness and population immunity."""
