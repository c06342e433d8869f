"""The analysis of a reader's own table. Start with analysis.py."""
