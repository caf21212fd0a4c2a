"""Searches for better schedules."""

from orsched.plugin_api import Improver, Offer, hookimpl, lazy


@hookimpl
def orsched_improver() -> list[Offer[Improver | None]]:
    return [
        Offer("anneal", lazy(f"{__name__}.anneal:Annealer"), "simulated annealing, compiled"),
        Offer("none", lambda: None, "the paper's method: root columns, then one integer program"),
    ]
