"""The exchange between stations and their hub."""
