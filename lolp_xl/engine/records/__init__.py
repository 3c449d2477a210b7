"""From outage records to unit data, with the terms of IEEE 762."""
