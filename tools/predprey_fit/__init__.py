"""The analysis of a reader's own table, for `predprey fit` and `analyse`.

Start with analysis.py. It takes a table along a line of four stages. Each is a folder,
whose __init__.py has its one entry function and lists its files.

======  =======  ========  =====================================================
Stage   Takes    Gives     By
======  =======  ========  =====================================================
read    a table  Sheet     finding the header and the cells in a file
decide  Sheet    Reading   settling the columns, rows, controls, errors and groups
fit     Reading  Results   fitting, ranking, bootstrapping and comparing
show    Results  Analysis  putting those numbers into tables, words and figures
======  =======  ========  =====================================================

Every result is frozen, and no stage imports a later one. The stages share wording.py,
warning_types.py and type_test.py. command.py and form.py call `analyse`, for a terminal
and for a notebook.
"""
