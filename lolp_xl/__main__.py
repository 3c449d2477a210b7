"""`python -m lolp_xl`, for PCs that block the `lolp` program."""

from lolp_xl.cli import main

main()
