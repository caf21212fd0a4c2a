"""What a planner calls a stock and its periods. A kind of limit that is not listed goes by its name."""

from orsched.model.instance import Instance
from orsched.model.limits import Limit, Stock

_STOCKS = {
    "bed": "free beds in ward {}",
    "minutes": "operating minutes of surgeon {}",
    "resource": "cases that can have {}",
    "person": "cases of one person",  # the person's id may be a hospital number
}


def rule_name(limit: Limit) -> str:
    return f"the rule “{limit.name}”"


def stock_name(stock: Stock) -> str:
    return _STOCKS[stock.kind].format(stock.name) if stock.kind in _STOCKS else f"limit of {rule_name(stock)}"


def during(instance: Instance, stock: Stock, period: int) -> str:
    """Such as `on Mon 4 Jan`."""
    first, last = period * stock.period, min(instance.days, (period + 1) * stock.period) - 1
    if first == last:
        return f"on {instance.day_name(first)}"
    return f"from {instance.day_name(first)} to {instance.day_name(last)}"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
