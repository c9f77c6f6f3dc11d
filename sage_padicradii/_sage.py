"""Start Sage's library, whether it is a full Sage or a set of passagemath wheels."""

import sys
from importlib import import_module

try:
    import_module("sage.all")
except ImportError:
    try:
        for _part in ("flint", "modules", "pari"):
            import_module(f"sage.all__sagemath_{_part}")
    except ImportError as error:
        raise ImportError(
            f"sage_padicradii needs SageMath, which {sys.executable} lacks ({error}). "
            "Run your script with `sage -python`, or install the Sage libraries with "
            f"`{sys.executable} -m pip install '.[passagemath]'` in the package's checkout."
        ) from None
