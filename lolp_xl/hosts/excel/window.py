"""The window that the ribbon's Check button opens: doctor's report on Excel, until the user closes it."""

import sys
from contextlib import suppress

from lolp_xl.hosts import excel
from lolp_xl.hosts.doctor import python_checks, report
from lolp_xl.messages import LANGUAGES, speaking, text


def main(arguments: list[str]) -> None:
    with speaking(next((language for language in LANGUAGES if language in arguments), None)):
        print(text("doctor.working"), flush=True)
        for line, _ in report({"Python": python_checks(), "Excel": excel.checks()}):
            print(line)
        with suppress(EOFError):
            input(text("doctor.close"))


if __name__ == "__main__":
    main(sys.argv[1:])
