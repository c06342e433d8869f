"""Fit the trials, and test what the fits say."""
