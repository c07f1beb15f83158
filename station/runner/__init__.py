"""The one thread that owns the bench and takes a unit through its plan."""
