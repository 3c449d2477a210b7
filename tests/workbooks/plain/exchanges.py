"""Random studies with every kind of input, and edits made both to their tables and to a plain workbook."""

import random
from dataclasses import dataclass, field
from datetime import date, timedelta

from lolp_xl.files.cells import Table, column_letters
from lolp_xl.tables.options.reading import read_options
from lolp_xl.workbooks.common.inputs import WorkbookInputs

FIRST_DAY, DAYS = date(2025, 1, 1), 40
# The headings of the user's table, and those of the plain workbook.
NAME, CAPACITY, COUNT, RATE, REMARK, COST = (
    "Pembangkit",
    "Daya Mampu (MW)",
    "Jumlah",
    "FOR (%)",
    "Ket",
    "Biaya variabel (Rp/kWh)",
)
IN_PLAIN = {NAME: "Name", CAPACITY: "Capacity (MW)", COUNT: "Count", RATE: "FOR", REMARK: "Remarks"}


@dataclass
class Study:
    """Each table is a list of rows by their headings."""

    units: list
    load: list
    schedule: list
    options: dict
    has_total: bool
    others: dict = field(default_factory=dict)

    def rows(self, role):
        records = getattr(self, role)
        if role == "units" and self.has_total:
            records = [*records, {NAME: "Total", CAPACITY: sum(u[CAPACITY] * u[COUNT] for u in records)}]
        headings = list(dict.fromkeys(heading for record in records for heading in record))
        return [headings, *([record.get(heading) for heading in headings] for record in records)]

    def inputs(self):
        tables = (Table(self.rows(role), role) for role in ("units", "load", "schedule"))
        others = {role: Table(rows, role) for role, rows in self.others.items()}
        return WorkbookInputs(*tables, read_options(self.options), others, {"system": "Pulau", "seed": 7})


def random_study(seed):
    pick = random.Random(seed)
    units = [
        {
            NAME: f"PLTD Kota {number}",
            CAPACITY: pick.choice([4, 5, 6.5, 9]),
            COUNT: pick.choice([1, 2]),
            RATE: pick.choice([2, 4.5, 8]),
            "Daya Terpasang (MW)": 12,
            "MTTR (h)": 30,
            "Merk": pick.choice(["Wartsila", "=MAN"]),
            COST: 2500 + 10 * number,
            REMARK: pick.choice([None, "Sewa", "Milik PLN"]),
        }
        for number in range(1, 5)
    ]
    units.append({**units[0], NAME: "PLTD Lama", REMARK: "Pensiun"})
    peak = round(0.7 * sum(unit[CAPACITY] * unit[COUNT] for unit in units[:4]), 1)
    load = [
        {"Tanggal": FIRST_DAY + timedelta(day), "Beban (kW)": round(1000 * peak * pick.uniform(0.7, 1))}
        for day in range(DAYS)
    ]
    schedule = [
        {
            "Nama": f"PLTD Kota {n}",
            "Mulai": FIRST_DAY + timedelta(9 * n),
            "Durasi (hari)": 4,
            "Keterangan": remark,
        }
        for n, remark in ((1, "Overhaul mayor"), (2, None), (3, "Batal"))
    ]
    options = {"criterion": 30, "discount": 0.08, "accept": "stores"}
    kinds = ("solar", "battery", "water", "days", "answered", "total")
    chosen = {kinds[seed % len(kinds)], *pick.sample(kinds, 2)}
    if "solar" in chosen:
        units.insert(2, {NAME: "PLTS Atap", CAPACITY: 3, COUNT: 1, "Profil": "Surya"})
        for day, row in enumerate(load):
            row["Surya (pu)"] = day % 5 / 5
    if "battery" in chosen:
        units.append({NAME: "BESS", CAPACITY: 2, COUNT: 1, "Energi (MWh)": 8, "Efisiensi": 0.9})
    if "water" in chosen:
        units.append(
            {NAME: "PLTA Hulu", CAPACITY: 2.5, COUNT: 1, RATE: 1, "Energi (MWh)": 90, "Inflow (MW)": 1}
        )
    if "days" in chosen:
        units[1]["Hari Pemeliharaan"] = units[3]["Hari Pemeliharaan"] = 30
    if "answered" in chosen:
        units.append({**units[0], NAME: "PLTD Sewa", REMARK: "Kontrak habis"})
        options["ignore"] = "units/Kontrak habis"
    others = {"forecast": [["year", "peak (MW)"], [2026, peak + 1], [2027, peak + 2]]}
    return Study(units, load, schedule, options, "total" in chosen, others)


class Editor:
    """Each edit is made to the study and to the open workbook, and says whether formulas must follow it."""

    def __init__(self, study, book, pick):
        self.study, self.book, self.pick = study, book, pick

    def put(self, sheet, name, heading, cell):
        rows = self.book.sheet(sheet)
        row = next(at for at, row in enumerate(rows, 1) if at > 4 and row[0] == name)
        self.book.put(f"{sheet}!{column_letters(rows[3].index(heading))}{row}", cell)

    def set_unit(self, name, heading, cell):
        unit = next((unit for unit in self.study.units if unit[NAME] == name), None)
        if unit:
            unit[heading] = cell
            self.put("Units", name, IN_PLAIN.get(heading, heading), cell / 100 if heading == RATE else cell)
        return unit is None

    def has(self, heading):
        return any(heading in unit for unit in self.study.units)

    def rate(self):
        self.set_unit("PLTD Kota 1", RATE, 11)
        return True

    def capacity(self):
        self.set_unit("PLTD Kota 2", CAPACITY, 7.5)
        return True

    def cost(self):
        self.set_unit("PLTD Kota 3", COST, 3100)
        return True

    def harmless_remark(self):
        self.set_unit("PLTD Kota 1", REMARK, "Sewa, beban dasar")
        return True

    def retiring(self):
        return self.set_unit("PLTD Kota 4", REMARK, "Pensiun")

    def solar_plant(self):
        return self.set_unit("PLTS Atap", CAPACITY, 4)

    def battery(self):
        return self.set_unit("BESS", "Energi (MWh)", 12)

    def new_unit(self):
        last = max(
            at
            for at, unit in enumerate(self.study.units)
            if unit.get(REMARK) not in ("Pensiun", "Kontrak habis")
        )
        self.study.units.insert(last + 1, {NAME: "PLTMG Teluk", CAPACITY: 3, COUNT: 2, RATE: 6})
        self.book.put(f"Units!A{self.first_free('Units')}", [["PLTMG Teluk", 3, 2, 0.06]])
        return True

    def first_free(self, sheet):
        return 1 + max(at for at, row in enumerate(self.book.sheet(sheet), 1) if row[0] != "")

    def load_value(self):
        day = self.pick.randrange(DAYS)
        self.study.load[day]["Beban (kW)"] += 1250
        self.book.put(f"Load!B{day + 5}", self.study.load[day]["Beban (kW)"] / 1000)
        return not self.has("Inflow (MW)")

    def moved_overhaul(self):
        job = self.study.schedule[0]
        job["Mulai"], job["Durasi (hari)"] = FIRST_DAY + timedelta(2), 6
        self.put("Schedule", job["Nama"], "Start", job["Mulai"])
        self.put("Schedule", job["Nama"], "End", job["Mulai"] + timedelta(5))
        return True

    def called_off(self):
        self.study.schedule[1]["Keterangan"] = "Dibatalkan"
        self.put("Schedule", "PLTD Kota 2", "Remarks", "Dibatalkan")
        return False

    def option(self):
        self.study.options["ties"] = "loss"
        self.book.put("Option_ties", "loss")
        return True

    def forecast(self):
        self.study.others["forecast"][1][1] = 99
        self.book.put("Forecast!B5", 99)
        return True


EDITS = (
    *(
        "rate",
        "capacity",
        "cost",
        "harmless_remark",
        "new_unit",
        "load_value",
        "moved_overhaul",
        "option",
        "forecast",
    ),
    *("solar_plant", "battery", "retiring", "called_off"),
)
"""Those that formulas follow come first."""
