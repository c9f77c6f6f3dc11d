"""Install, for the Python that runs this script, those of the named tools that it lacks."""

import argparse
import shutil
import subprocess
import sys
from importlib.util import find_spec


def pip():
    """Return a pip command that installs for this Python, which may have no pip of its own."""
    if find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    if other := shutil.which("pip3"):
        return [other, "--python", sys.executable]
    sys.exit(f"{sys.executable} has no pip. Install it (on Debian: apt-get install python3-pip).")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", help="a folder to install into, leaving this Python as it is")
    parser.add_argument("tools", nargs="+")
    arguments = parser.parse_args()
    if missing := [tool for tool in arguments.tools if not find_spec(tool)]:
        print("Installing", ", ".join(missing), "into", arguments.target or sys.prefix)
        target = ["--upgrade", "--target", arguments.target] if arguments.target else []
        sys.exit(subprocess.call([*pip(), "install", "--quiet", *target, *missing]))
