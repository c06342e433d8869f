PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
SITE := _build/html/index.html
SOURCES := _config.yml _toc.yml $(wildcard chapters/*.*) \
	$(shell find lib data -type f ! -path '*/__pycache__/*')
# A notebook's cells must stay in one process, in order.
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadscope

.PHONY: book pdf test test-book test-install seeds lab lint outputs stored-fits benchmark
.DELETE_ON_ERROR:

# Without the raw data the book falls back on stored fits, so a failed download is not
# fatal. Going offline then saves each notebook from waiting for the network again.
book $(SITE): $(READY) $(SOURCES)
	$(BIN)/predprey data || export PREDPREY_OFFLINE=1; \
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going

pdf: $(SITE)
	$(BIN)/python -m predprey.book._pdf _toc.yml _build/html _build/book.pdf

test: $(READY)
	$(PYTEST) $(ARGS)

test-book: $(SITE)
	$(PYTEST) --dist load tests/published $(ARGS)

test-install: $(READY)
	$(BIN)/pytest tests/install $(ARGS)

seeds: $(READY)
	$(BIN)/python tests/seeds.py $(ARGS)

lab: $(READY)
	$(BIN)/jupyter lab chapters $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

outputs: $(READY)
	$(BIN)/python -m predprey.book._outputs $(or $(ARGS),chapters/*.ipynb)

stored-fits: $(READY)
	$(BIN)/python -m predprey.functional_responses._store

benchmark: $(READY)
	for script in $(or $(ARGS),benchmarks/*.py); do $(BIN)/python $$script || missed=1; done; \
	exit $${missed:-0}

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info[:2] <= (3, 13) else \
	"Python 3.11 to 3.13 is needed, not %d.%d. Name one: make book PYTHON=python3.12" % sys.version_info[:2])'
	test -x $(BIN)/pip || $(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@
