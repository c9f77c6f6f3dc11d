"""Start Sage's library, whether it is a full Sage or a set of passagemath wheels."""

from importlib import import_module

try:
    import_module("sage.all")
except ImportError:
    for _part in ("flint", "modules", "pari"):
        import_module(f"sage.all__sagemath_{_part}")
