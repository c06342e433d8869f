"""Lectures: a Markdown source, the deck made from it, and both in a teacher's pack."""
