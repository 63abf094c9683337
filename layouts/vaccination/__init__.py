"""The charts of vaccine effectiveness and population immunity."""
