"""The upload form, which is a page of the site and a widget in a notebook.

Both draw the `View` that presenter.py makes, and hand it what the user does. It keeps
their choices as settings.py's `Settings`. controls.py lists the controls, and advice.py
has messages speak of them. widget.py is the notebook's form, and worker.py serves the
page, whose other files are in predprey_site/fit_page/.
"""
