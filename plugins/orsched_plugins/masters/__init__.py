"""Solvers of linear and integer programs."""

from orsched.plugin_api import Master, Offer, hookimpl, lazy


@hookimpl
def orsched_master() -> list[Offer[Master]]:
    return [
        Offer("highs", lazy(f"{__name__}.highs:HighsMaster"), "HiGHS, open source"),
        Offer("scip", lazy(f"{__name__}.scip:ScipMaster"), "SCIP and SoPlex, open source"),
        Offer("gurobi", lazy(f"{__name__}.gurobi:GurobiMaster"), "Gurobi, needs a licence", extra="gurobi"),
    ]
