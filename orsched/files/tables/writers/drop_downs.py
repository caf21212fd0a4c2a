"""The values that a written workbook offers in a column, or beside a setting."""

from typing import Any

from orsched.files.table_options import TABLE_OPTIONS
from orsched.files.tables.vocabulary import WEEKDAYS
from orsched.model.options import OPTIONS, STANDING

DAY_NAMES = [names.split()[0].title() for names in WEEKDAYS]
_YES_NO = ["yes", "no"]
_WARDS, _ROOMS = "=Wards!$A$2:$A$200", "=Rooms!$A$2:$A$200"

_OFFERS: dict[str, dict[str, list[str] | str]] = {
    "patients": {
        "urgency": ["1", "2", "3", "4"],
        "ward": _WARDS,
        "side": ["Left", "Right", "Both"],
        "status": ["Waiting", "On hold", "Cancelled", "Treated"],
        "mandatory": _YES_NO,
        "order": ["first", "last"],
        "room": _ROOMS,
        "pin_room": _ROOMS,
        "needs": "=Resources!$A$2:$A$200",
    },
    "blocks": {
        "room": _ROOMS,
        "day": [*DAY_NAMES, "Mon-Fri"],
        "shared": _YES_NO,
        "optional": _YES_NO,
        "status": ["Open", "Closed"],
    },
    "resources": {"per": ["session", "day"]},
    "settings": {
        one.name: [f"{value:.0%}" if isinstance(value, float) else str(value) for value in one.choices]
        for one in (*map(OPTIONS.__getitem__, STANDING), TABLE_OPTIONS["aim"])
        if one.name != "extra_weekend_beds"  # a workbook saves 100% and 1 bed alike
    },
}


def drop_down(table: str, field: str) -> dict[str, Any] | None:
    """XlsxWriter's rule. It bars nothing, since the reader takes many other forms."""
    offers = _OFFERS.get(table, {}).get(field)
    return {"validate": "list", "source": offers, "show_error": False} if offers else None
