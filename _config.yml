title: Predators, Prey and Behaviour
author: the Predators, Prey and Behaviour contributors
copyright: "2026"

# A reader's own notes and notebooks may lie beside the book's.
only_build_toc_files: true
# That alone would still walk through .venv.
exclude_patterns: [".*", "*.md", benchmarks, chapters/about, course, data, dist, docs, lib, node_modules, tests, tools]

execute:
  # Our extension runs the notebooks, and reuses a run only until its inputs change.
  execute_notebooks: cache
  timeout: 600

# Give the address, here or in PREDPREY_REPOSITORY, to get the launch buttons.
repository:
  url: ""
  branch: main

# The PDF is printed by Chromium.
latex:
  use_jupyterbook_latex: false

# A lesson may bring its own too, as chapters/LESSON.bib.
bibtex_bibfiles: [chapters/references.bib]

sphinx:
  config:
    # Listed in full to leave out sphinx_thebe, whose script throws on every page.
    extensions:
      - jupyter_book
      - myst_nb
      - predprey_site.extension
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_design
      - sphinx_exercise
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinxcontrib.bibtex
    add_module_names: false
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_cite_id: "{key}"
    bibtex_reference_style: author_year
    copybutton_exclude: .linenos, .viewcode-back
    # Without a mode the theme logs an error on a first visit.
    html_context: {default_mode: auto}
    html_theme_options:
      home_page_in_toc: true
      # Without this the menu button is dead and search shows twice.
      navbar_persistent: []
      search_bar_text: Search this book
    language: en
    # The built-in Attributes section garbles entries such as `lower, upper : float`.
    napoleon_custom_sections: [[Attributes, params_style]]
    napoleon_use_rtype: false
    nb_ipywidgets_js: {}
    nb_merge_streams: true
