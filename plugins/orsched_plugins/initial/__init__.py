"""Makers of starting columns."""

from orsched.plugin_api import Initial, Offer, hookimpl, lazy


@hookimpl
def orsched_initial() -> list[Offer[Initial]]:
    return [Offer("greedy", lazy(f"{__name__}.greedy:Greedy"), "fills each block from one surgeon's list")]
