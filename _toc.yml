format: jb-book
root: chapters/index
parts:
  - caption: Chapters
    chapters:
      - file: chapters/functional_responses
      - file: chapters/short_term_competition
      - file: chapters/search_bias
      - file: chapters/prey_depression
      - file: chapters/habitat_selection
      - file: chapters/life_history
      - file: chapters/predation_hazard
      - file: chapters/your_data
  - caption: Checks
    chapters:
      - file: chapters/scorecard
      - file: chapters/errata
  - caption: Reference
    chapters:
      - file: chapters/api
      - file: chapters/bibliography
