"""The journal, the query tables that are written with it, and their migrations."""
