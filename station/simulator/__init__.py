"""Virtual instruments and virtual units, behind real sockets."""
