"""Start Sage's library, whether it is a full Sage or a set of passagemath wheels."""

import sys
import threading
from importlib import import_module


def require_main_thread() -> None:
    """Refuse to go on in another thread, where Sage cannot start and PARI crashes the process."""
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError(
            "Sage starts and computes in the main thread only. Compute there, or in other "
            "processes (concurrent.futures.ProcessPoolExecutor). sweep() works in any thread, "
            "once the main thread has run `from sage_padicradii import sweep`."
        )


# Importing this sets the handlers of signals, which only the main thread may do.
_SIGNALS = "cysignals.pysignals"
if _SIGNALS not in sys.modules:
    require_main_thread()

try:
    import_module("sage.all")
except ImportError:
    try:
        for _part in ("flint", "modules", "pari"):
            import_module(f"sage.all__sagemath_{_part}")
    except ImportError as error:
        raise ImportError(
            f"sage_padicradii needs SageMath, which {sys.executable} lacks ({error}). "
            "Run your script with `sage script.py` (or `sage -python`, where Sage has that), or "
            f"install the Sage libraries with `{sys.executable} -m pip install '.[passagemath]'` "
            "in the package's checkout."
        ) from None
import_module(_SIGNALS)
