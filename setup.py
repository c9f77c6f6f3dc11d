"""Build script. The package's description is in pyproject.toml."""

from setuptools import setup

setup()
