"""Sphinx's settings. Build the manual with `make doc`, where a warning is an error."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import sage_padicradii  # noqa: E402

project = "sage_padicradii"
version = release = sage_padicradii.__version__
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax", "sphinx.ext.viewcode"]
exclude_patterns = ["_build"]
default_role = "math"  # as in Sage: `x^2` is mathematics
highlight_language = "python"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
mathjax3_config = {
    "tex": {"macros": {2 * letter: rf"\mathbf{{{letter}}}" for letter in "CFNQRZ"}},
}
html_theme = "alabaster"
html_theme_options = {
    "description": "Exact radii of convergence of p-adic differential equations",
    "code_font_size": "0.8em",
    "page_width": "1100px",
    "sidebar_width": "270px",
    "body_max_width": "none",
}
html_show_copyright = False
