"""Points on the globe."""

import re

_POINT = re.compile(r"\s*([-+]?[0-9]+(?:\.[0-9]+)?)°?\s*([NS]?)[\s,;]+([-+]?[0-9]+(?:\.[0-9]+)?)°?\s*([EW]?)\s*")


def degrees(point: str) -> tuple[float, float] | None:
    """Latitude and longitude of `50.0875, 14.4214` or `50.0875N, 14.4214E`."""
    match = _POINT.fullmatch(point)
    if match is None:
        return None
    latitude = float(match[1]) * (-1 if match[2] == "S" else 1)
    longitude = float(match[3]) * (-1 if match[4] == "W" else 1)
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None
