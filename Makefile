# Every target does its own set-up. It uses the Sage on the PATH, or the one named by
# SAGE=/path/to/sage. With none, or with an empty SAGE=, it makes .venv from passagemath wheels.
SAGE ?= $(shell command -v sage)
VENV ?= .venv

ifeq ($(SAGE),)
PYTHON := "$(abspath $(VENV))/bin/python"
READY := $(VENV)/.ready
TOOLS :=
export PATH := $(abspath $(VENV))/bin:$(PATH)
else
READY :=
# Sage's newer command line has no `sage -python`, but tells where its Python is.
PYTHON := $(shell "$(SAGE)" -python -c pass >/dev/null 2>&1 && echo '"$(SAGE)" -python' \
	|| echo "\"$$("$(SAGE)" -c 'import sys; print(sys.executable)' | tail -n 1)\"")
ifeq ($(PYTHON),"")
$(error $(SAGE) does not run: give SAGE=/path/to/sage, or SAGE= to install Sage's libraries here)
endif
# Tools that this Sage lacks go to .tools, and nothing is installed into Sage itself.
TOOLS := .tools/$(shell $(PYTHON) -c "import sys; print(sys.implementation.cache_tag)")
endif
# Each target has its own folder in .tools, since a second `pip --target` overwrites the first.
OUTER_PATH := $(if $(PYTHONPATH),:$(PYTHONPATH))
export PYTHONPATH = $(CURDIR)$(if $(TOOLS),:$(CURDIR)/$(TOOLS)/$@)$(OUTER_PATH)
REQUIRE = $(PYTHON) tools/require.py $(if $(TOOLS),--target $(TOOLS)/$@)

.PHONY: run install test doc notebooks bench lint clean

run: $(READY)
	@$(PYTHON) examples/real_equations.py

# With no Sage, .venv holds the package already.
install: $(READY)
ifeq ($(SAGE),)
	@echo "The command is $(abspath $(VENV))/bin/padicradii"
else
	PYTHONPATH= $(PYTHON) -m pip install $(ARGS) .
endif

test: $(READY)
	@$(REQUIRE) pytest hypothesis
	$(PYTHON) -m pytest $(ARGS)

doc: $(READY)
	@$(REQUIRE) sphinx
	$(PYTHON) -m sphinx -W --keep-going -q -E -b html doc doc/_build/html
	@echo "The manual is at doc/_build/html/index.html"

# Checks the stored outputs; ARGS=--store replaces them.
ifeq ($(SAGE),)
notebooks: $(VENV)-full/.ready
	$(MAKE) notebooks SAGE="$(abspath $(VENV))-full/bin/sage"
else
notebooks:
	@$(REQUIRE) nbclient
	$(PYTHON) tools/notebooks.py $(ARGS) notebooks/*.ipynb
endif

bench: $(READY)
	$(PYTHON) benchmarks/run.py $(ARGS)

lint: $(READY)
	@$(REQUIRE) ruff mypy
	$(PYTHON) -m ruff check .
	$(PYTHON) -m mypy

clean:
	rm -rf .venv .venv-full .tools build dist doc/_build *.egg-info .hypothesis .*_cache
	find . -name __pycache__ -prune -exec rm -rf {} +

$(VENV)/.ready: pyproject.toml
	@echo "Installing Sage's libraries into $(VENV): about 2 GB, once."
	test -x "$(VENV)/bin/pip" || python3 -m venv "$(VENV)"
	$(PYTHON) -m pip install --quiet --editable '.[passagemath]'
	touch $@

# Sage's notebook kernel starts only with the whole of Sage.
$(VENV)-full/.ready:
	@echo "Installing the whole of Sage into $(@D): about 4 GB, once."
	python3 -m venv "$(@D)"
	"$(@D)/bin/python" -m pip install --quiet passagemath-standard
	touch $@
