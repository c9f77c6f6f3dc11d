"""Run notebooks on the Sage kernel of this Python, and check or replace their stored outputs."""

import argparse
import os
import re
import sys
from itertools import groupby
from pathlib import Path

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager


class ThisSage(KernelSpecManager):
    """Finds the Sage kernel of this Python, whether or not Jupyter has it registered."""

    def get_kernel_spec(self, kernel_name):
        argv = [sys.executable, "-m", "sage.repl.ipython_kernel", "-f", "{connection_file}"]
        return KernelSpec(argv=argv, display_name="SageMath", language="sage")


def sage_kernel():
    """Return the manager of a Sage kernel that is not yet started."""
    return KernelManager(kernel_name="sagemath", kernel_spec_manager=ThisSage())


def tidy(cell):
    """Join a cell's printed text, and drop what a carriage return overwrote: the progress line."""
    outputs = []
    for name, group in groupby(cell.outputs, key=lambda output: output.get("name")):
        first, *rest = group
        if name is None:
            outputs += [first, *rest]
        elif text := re.sub(r"[^\n]*\r", "", "".join(output.text for output in (first, *rest))):
            first.text = text
            outputs.append(first)
    cell.outputs = outputs


def shown(cell):
    """Return the words that a cell shows, with each picture as one word."""
    text = ""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "text" in output:
            text += output["text"]
        elif data:
            text += f" {'[picture]' if 'image/png' in data else data.get('text/plain', '')} "
    return text.split()


def run(path, store):
    """Run a notebook, and return whether it shows what is stored in it."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)
    stored, metadata = [shown(cell) for cell in notebook.cells], dict(notebook.metadata)
    resources = {"metadata": {"path": str(path.parent)}}
    client = NotebookClient(
        notebook, km=sage_kernel(), timeout=600, record_timing=False, resources=resources
    )
    client.execute(cleanup_kc=True, env={**os.environ, "PYDEVD_DISABLE_FILE_VALIDATION": "1"})
    for cell in notebook.cells:
        if cell.cell_type == "code":
            tidy(cell)
    if store:
        notebook.metadata = nbformat.from_dict(metadata)
        nbformat.write(notebook, path)
        return True
    changed = [(c, old) for c, old in zip(notebook.cells, stored, strict=True) if shown(c) != old]
    for cell, old in changed:
        print(f"{path}:\n{cell.source}\nstored: {' '.join(old)}\nnow:    {' '.join(shown(cell))}")
    return not changed


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--store", action="store_true", help="replace the stored outputs")
    parser.add_argument("notebooks", nargs="+", type=Path)
    arguments = parser.parse_args()
    results = [run(path, arguments.store) for path in arguments.notebooks]
    print(f"notebooks: {sum(results)} passed, {results.count(False)} failed")
    sys.exit(not all(results))
