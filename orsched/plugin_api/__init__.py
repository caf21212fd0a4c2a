"""Everything a plugin may use. docs/plugins.md is the guide."""

from orsched.model.errors import PluginError, SolverFailureError, SolverLimitError
from orsched.model.instance import Block, Instance
from orsched.model.limits import Barred, Held, Limit, ListCap, Stock, Use
from orsched.model.objective import BlockCost, Cost, DayCost
from orsched.model.patient import Patient
from orsched.plugin_api.adjuster import Adjuster, Adjustment
from orsched.plugin_api.arrays import Bools, Floats, Ints, Minutes
from orsched.plugin_api.batch import Batch, PricedBatch
from orsched.plugin_api.budget import Budget
from orsched.plugin_api.cases import Cap, Cases
from orsched.plugin_api.draft import Draft
from orsched.plugin_api.master import Lp, LpSolution, Master, Mip, MipSolution, Sparse
from orsched.plugin_api.mip_builder import MipBuilder
from orsched.plugin_api.offer import Offer, hookimpl, lazy
from orsched.plugin_api.policy import Policy
from orsched.plugin_api.pricer import Priced, Pricer, Subproblem
from orsched.plugin_api.problem import NO_LIMIT, Column, Plan, Problem
from orsched.plugin_api.rule import Rule
from orsched.plugin_api.search import Improver, Initial, Search
from orsched.plugin_api.stocks import Stocks
from orsched.worker.process import WorkerDiedError as WorkerDiedError
from orsched.worker.process import WorkerProcess as WorkerProcess

__all__ = [
    "NO_LIMIT",
    "Adjuster",
    "Adjustment",
    "Barred",
    "Batch",
    "Block",
    "BlockCost",
    "Bools",
    "Budget",
    "Cap",
    "Cases",
    "Column",
    "Cost",
    "DayCost",
    "Draft",
    "Floats",
    "Held",
    "Improver",
    "Initial",
    "Instance",
    "Ints",
    "Limit",
    "ListCap",
    "Lp",
    "LpSolution",
    "Master",
    "Minutes",
    "Mip",
    "MipBuilder",
    "MipSolution",
    "Offer",
    "Patient",
    "Plan",
    "PluginError",
    "Policy",
    "Priced",
    "PricedBatch",
    "Pricer",
    "Problem",
    "Rule",
    "Search",
    "SolverFailureError",
    "SolverLimitError",
    "Sparse",
    "Stock",
    "Stocks",
    "Subproblem",
    "Use",
    "hookimpl",
    "lazy",
]
