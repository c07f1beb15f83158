"""What happens to a unit on the line: scan, run, rework, gate and release, and who may do each."""
