"""Assignments in which each student has their own numbers, and their marking.

A file of questions, such as those in ``course/assignments/``, needs only the four
names here. The other files are two lines of work, which meet in key.py:

- ``predprey assign``: tables.py reads the class, setting.py draws from questions.py,
  and notebook.py writes what a student gets.
- ``predprey mark``: hand_ins.py finds the files and whose they are, answers.py reads
  each, marking.py judges, likeness.py compares, and reports.py writes the results.
"""

from predprey_site.assignments.questions import Calculation, Words, drawing, steps

__all__ = ["Calculation", "Words", "drawing", "steps"]
