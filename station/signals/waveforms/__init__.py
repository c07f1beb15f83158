"""Measurements on the samples of one lead, in microvolts and seconds. They know nothing of steps or limits."""
