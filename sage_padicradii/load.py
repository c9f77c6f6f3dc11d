"""
Bring the public names into a Sage session, from a plain checkout or an installed copy.

At Sage's prompt, type ``load("/path/to/checkout/sage_padicradii/load.py")``.
"""


def _load_padicradii() -> None:
    # load() runs this text among the user's names, with no __file__ and no package around it.
    import sys
    from importlib import import_module
    from pathlib import Path

    root = Path(sys._getframe().f_code.co_filename).resolve().parent.parent
    if (root / "sage_padicradii").is_dir() and str(root) not in sys.path:
        sys.path.insert(0, str(root))
    package = import_module("sage_padicradii")
    globals().update({name: getattr(package, name) for name in package.__all__})


_load_padicradii()
del _load_padicradii
