"""`python -m lolp_xl.workbooks [FOLDER]` builds the ready-made workbooks, by default into ./workbook."""

import sys
from pathlib import Path

from lolp_xl.messages import Language
from lolp_xl.workbooks.write import write_workbook

READY_MADE: dict[str, Language] = {
    "lolp-id.xlsm": "id",
    "lolp-en.xlsm": "en",
    "lolp-id.xlsx": "id",
    "lolp-en.xlsx": "en",
}


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name, language in READY_MADE.items():
        write_workbook(folder / name, None, language, overwrite=True)
        print(folder / name)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "workbook"))
