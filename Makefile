PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: build test lint demo bench clean

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "setuptools>=77" "Cython>=3.1" "numpy>=2.0"
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[plot,test,lint]"
	touch $@ $(VENV)/.compiled

$(VENV)/.compiled: $(VENV)/.installed setup.py $(shell find csrc -type f)
	[ -z "$(filter-out $<,$?)" ] || $(BIN)/python setup.py --quiet build_ext --inplace
	touch $@

$(VENV)/.peers: $(VENV)/.installed
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[bench]"
	touch $@

build: $(VENV)/.compiled

test: build
	$(BIN)/pytest -q

lint: build
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(shell find csrc -name "*.pyx" -o -name "*.pxd")
	$(BIN)/mypy

demo: build
	mkdir -p demo
	$(BIN)/pyindicators run wfg4 --algorithm mihps --n-obj 3 --max-evals 50000 --seed 1 \
		--out demo/front.csv --plot demo/front.png

bench: build $(VENV)/.peers
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf build demo $(VENV) *.egg-info pyindicators/_core/*.so
