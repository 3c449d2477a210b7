"""Writes load.csv: a year of INVENTED hourly load and solar output for a small tropical island."""

import math
import random
from datetime import datetime, timedelta
from pathlib import Path

PEAK_MW, SOLAR_MW = 10.0, 4.0
# The share of the day's peak in each hour: a low night, a flat day, and the peak after sunset.
DAY_SHAPE = (62, 59, 57, 56, 58, 64, 66, 64, 68, 72, 74, 75, 74, 75, 75, 73, 72, 80, 96, 100, 97, 90, 79, 68)


def load_csv() -> str:
    chance = random.Random(2025)
    lines = ["time,load (MW),solar (MW)"]
    for day in range(365):
        warm_season = math.cos(2 * math.pi * (day - 300) / 365)
        wet_season = math.cos(2 * math.pi * (day - 15) / 365)
        peak = PEAK_MW * (0.93 + 0.04 * warm_season + 0.06 * (chance.random() - 0.5))
        clear_sky = 0.85 - (0.4 + 0.25 * wet_season) * chance.random()
        for hour, share in enumerate(DAY_SHAPE):
            sun = max(math.sin(math.pi * (hour - 5.5) / 12), 0) if 6 <= hour < 18 else 0
            time = datetime(2025, 1, 1) + timedelta(days=day, hours=hour)
            lines.append(f"{time:%Y-%m-%d %H:%M},{peak * share / 100:.2f},{SOLAR_MW * clear_sky * sun:.2f}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("load.csv").write_text(load_csv(), encoding="utf-8", newline="\n")
