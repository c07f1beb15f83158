"""Takes a step's readings from a recording, or says why the recording is no verdict."""
