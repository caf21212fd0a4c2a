"""Checks for plugin authors, and the strategies and brute force behind them. Needs the extra `testing`."""

from importlib.util import find_spec

if find_spec("hypothesis") is None:
    from orsched.registry import install_command

    raise ModuleNotFoundError(f"orsched.testing needs Hypothesis: {install_command('testing')}")

from orsched.testing.brute_force import best_list_value, best_objective
from orsched.testing.masters import check_master
from orsched.testing.pricers import check_pricer
from orsched.testing.running import for_all
from orsched.testing.schedules import check_policy, check_rule, check_solve
from orsched.testing.strategies import crowded_instances, demands, instances, subproblems

__all__ = [
    "best_list_value",
    "best_objective",
    "check_master",
    "check_policy",
    "check_pricer",
    "check_rule",
    "check_solve",
    "crowded_instances",
    "demands",
    "for_all",
    "instances",
    "subproblems",
]
