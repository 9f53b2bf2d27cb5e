PYTHON ?= python3
# With FLOORS=1, any target runs on the oldest dependencies that pyproject.toml allows.
VENV ?= $(if $(FLOORS),.venv/floors,.venv)
BIN := $(abspath $(VENV))/bin

.PHONY: demo test test-slow test-nfs test-long test-edits lint figures

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv "$(VENV)"
	$(if $(FLOORS),"$(BIN)/python" .ci/floors.py,:) >"$(VENV)/constraints.txt"
	"$(BIN)/python" -m pip install --quiet --constraint "$(VENV)/constraints.txt" --editable '.[dev]'
	touch "$@"

demo: $(VENV)/installed
	@set -e; folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; cd "$$folder"; PATH="$(BIN):$$PATH"; \
	run() { echo "\$$ $$*"; "$$@"; }; \
	run nfsclique generate gnp --vertices 300 --p 0.8 --seed 1 -o graph.clq; \
	run nfsclique split graph.clq --jobs 600; \
	run nfsclique launch --local 2; \
	run nfsclique collect --wait

test: $(VENV)/installed
	"$(BIN)/python" -m pytest -n auto --maxprocesses 8 --dist worksteal

test-slow: $(VENV)/installed
	"$(BIN)/python" -m pytest -m slow -n auto --maxprocesses 4 --dist loadfile

test-nfs: $(VENV)/installed
	"$(BIN)/python" -m pytest -m nfs tests/nfs

test-long: $(VENV)/installed
	"$(BIN)/python" -m pytest -m long -n auto

test-edits: $(VENV)/installed
	"$(BIN)/python" -m pytest -m edits -n auto tests/differential/test_unsound_edits.py

lint: $(VENV)/installed
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports" --no-cache

figures: $(VENV)/installed
	"$(BIN)/python" -m benchmarks.figures $(FIGURES)
