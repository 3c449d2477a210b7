"""A unit's outage rates from its hours (IEEE Std 762)."""


def forced_outage_rate(outage_hours: float, service_hours: float) -> float:
    return outage_hours / (outage_hours + service_hours)


def equivalent_forced_outage_rate(
    outage_hours: float, service_hours: float, derated_hours: float, derated_reserve_hours: float = 0.0
) -> float:
    """`derated_hours` are all equivalent forced derated hours, those during reserve shutdown included."""
    return (outage_hours + derated_hours) / (outage_hours + service_hours + derated_reserve_hours)
