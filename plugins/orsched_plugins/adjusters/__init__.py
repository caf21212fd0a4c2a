"""Movers of the Lagrangian bound's prices."""

from orsched.plugin_api import Adjuster, Offer, hookimpl, lazy


@hookimpl
def orsched_adjuster() -> list[Offer[Adjuster | None]]:
    return [
        Offer("proximal", lazy(f"{__name__}.proximal:Proximal"), "the method of multipliers, compiled"),
        Offer("none", lambda: None, "no Lagrangian bound: column generation starts cold"),
    ]
