"""Decide what a sheet's columns and rows are, and make trials of them."""
