"""Keeping a data folder: backups, restores, locks and logs."""
