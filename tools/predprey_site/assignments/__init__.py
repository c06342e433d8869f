"""Assignments in which each student has their own numbers, and their marking.

A file of questions, such as those in ``course/assignments/``, needs only these names.
"""

from predprey_site.assignments.questions import Calculation, Words, drawing, steps

__all__ = ["Calculation", "Words", "drawing", "steps"]
