"""Installs the project as users do, from a wheel and from a git URL, and runs it outside the checkout."""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RTS = [str(ROOT / "tests/cases/ieee-rts79" / name) for name in ("units.csv", "load.csv")]


def run(*command: object, folder: Path) -> str:
    return subprocess.run(
        list(map(str, command)), cwd=folder, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def check(requirement: str, folder: Path) -> None:
    venv.create(folder, with_pip=True)
    programs = folder / ("Scripts" if os.name == "nt" else "bin")
    run(programs / "python", "-m", "pip", "install", "--quiet", requirement, folder=folder)

    def study(*arguments: str) -> dict[str, float]:
        result: dict[str, float] = json.loads(
            run(programs / "lolp", "run", *arguments, "--json", folder=folder)
        )
        return result

    hourly, on_peaks = study(*RTS), study(*RTS, "--options", "basis=peak")
    found = [round(on_peaks["lole_days"], 5), round(hourly["lolh_hours"], 5), round(hourly["eens"])]
    for workbook in ("example.xlsm", "example.xlsx"):
        study("-o", workbook)
        found.append(round(study(workbook)["lole_days"], 5))
    expected = [1.36886, 9.39418, 1176, 27.24852, 27.24852]  # tests/cases/README.md
    if found != expected:
        sys.exit(f"Installed from {requirement}: got {found}, expected {expected}")
    print(f"Installed from {folder.name}: {found}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, folder=folder)
        check(str(next(folder.glob("*.whl"))), folder / "wheel")
        check(f"git+{ROOT.as_uri()}", folder / "git")


if __name__ == "__main__":
    main()
