"""What package.py wrote into the extension when it was installed, and the line to that Python."""

import json
from pathlib import Path

from .link import Link

SETTINGS = json.loads((Path(__file__).parents[2] / "settings.json").read_text(encoding="utf-8"))
LINK = Link(SETTINGS["python"])
