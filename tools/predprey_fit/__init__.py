"""The analysis of a reader's own table, for `predprey fit` and `analyse`.

Start with analysis.py. It takes a table along a line of five stages. Each is a folder,
whose __init__.py has its one entry function and lists its files.

======  ==============  ========  =============================================
Stage   Takes           Gives     By
======  ==============  ========  =============================================
read    a table         Sheet     finding the header and the cells in a file
decide  Sheet           Reading   guessing, or asking, what the user has not said
take    Sheet, Reading  Data      taking the trials as the reading says
fit     Data            Results   fitting, ranking, bootstrapping and comparing
show    Results         Analysis  putting those numbers into words and figures
======  ==============  ========  =============================================

Every result is frozen. The stages share reading.py, questions.py, data.py, wording.py,
warning_types.py, type_test.py and sandwich.py. command.py calls `analyse` for a
terminal, with prompt.py and saving.py; form/ calls it for a page or a notebook.
"""
