"""Start Sage, and make every property test reproducible."""

import os
from pathlib import Path

from hypothesis import HealthCheck, settings

import sage_padicradii._sage  # noqa: F401

settings.register_profile(
    "reproducible",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("reproducible")

# The processes that tests start import this checkout too.
_paths = [str(Path(__file__).resolve().parent.parent), os.environ.get("PYTHONPATH")]
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, _paths))
