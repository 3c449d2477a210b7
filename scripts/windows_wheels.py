"""Checks that every run-time dependency has a 64-bit Windows wheel. Needs the dev extras and a package index.

python scripts/windows_wheels.py                        check, for each supported Python
python scripts/windows_wheels.py --python 3.13 FOLDER   also make FOLDER, to install from without internet
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]


def run(*arguments: str | Path) -> str:
    done = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr.strip())
    return done.stdout


def windows_requirements(python: str) -> list[str]:
    """uv, because pip would judge `sys_platform == "win32"` by this computer, and leave out pywin32."""
    target = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", python]
    plain = ["--no-header", "--no-annotate", "--python", sys.executable]
    return run(
        "uv", "pip", "compile", ROOT / "pyproject.toml", "--only-binary", ":all:", *target, *plain
    ).split()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="a new folder for install.cmd and the wheels")
    parser.add_argument("--python", action="append", help="the Python version of the Windows PC")
    given = parser.parse_args()
    if given.folder and given.folder.exists():
        parser.error(f"{given.folder} exists; name a new folder")

    for python in given.python or PYTHONS:
        requirements = windows_requirements(python)
        print(f"Python {python}: Windows wheels for all of {', '.join(requirements)}")
        if given.folder:
            target = ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:"]
            run("pip", "download", "--no-deps", "--dest", given.folder / "wheels", *target, *requirements)
    if given.folder:
        run("pip", "wheel", "--no-deps", "--wheel-dir", given.folder / "wheels", ROOT)
        shutil.copy(ROOT / "install.cmd", given.folder)


if __name__ == "__main__":
    main()
