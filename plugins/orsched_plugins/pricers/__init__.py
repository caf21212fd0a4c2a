"""Finders of improving lists."""

from orsched.plugin_api import Offer, Pricer, hookimpl, lazy


@hookimpl
def orsched_pricer() -> list[Offer[Pricer]]:
    return [
        Offer("fast", lazy(f"{__name__}.fast:FastPricer"), "exact search over sets, compiled"),
        Offer("python", lazy(f"{__name__}.labelling:LabellingPricer"), "exact labelling, written to be read"),
        Offer("pathwyse", lazy(f"{__name__}.pathwyse:PathwysePricer"), "the PathWyse library", "pathwyse"),
        Offer("milp", lazy(f"{__name__}.milp:MilpPricer"), "the paper's subproblem MILP, on the master"),
    ]
