"""Asks the policy and the rule plugins what they demand of an instance, and checks their answers."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from typing import Any

from orsched.model.instance import Instance
from orsched.model.limit_checks import checked
from orsched.model.limits import Limit
from orsched.model.objective import Cost
from orsched.model.rules import Demands, Pools
from orsched.model.schedule import Schedule
from orsched.registry import Chosen, choose
from orsched.run_options import RunOptions


def demands_of(instance: Instance, keywords: Mapping[str, Any], schedule: Schedule | None = None) -> Demands:
    """For these keywords of `solve`. Those left out come from the schedule, or the instance's defaults."""
    return demands_under(instance, RunOptions.of(instance, keywords, schedule))


def demands_under(instance: Instance, options: RunOptions) -> Demands:
    with ExitStack() as stack:
        policy = stack.enter_context(closing(choose("policy", options.plugins["policy"])))
        rules = choose_rules(options, stack)
        for chosen in policy, *rules:
            chosen.prepare(lambda _: None)
        return Demands.of(options.settings, pools_of(policy, instance), limits_of(rules, instance))


def choose_rules(options: RunOptions, stack: ExitStack) -> tuple[Chosen, ...]:
    """The stack closes them."""
    return tuple(stack.enter_context(closing(choose("rule", one))) for one in options.plugins["rules"])


def limits_of(rules: Sequence[Chosen], instance: Instance) -> tuple[Limit | Cost, ...]:
    limits = []
    for rule in rules:
        with rule.blamed():
            for limit in rule.plugin.limits(instance):
                try:
                    limits.append(checked(limit, instance))
                except (ValueError, TypeError) as error:
                    name = getattr(limit, "name", type(limit).__name__)
                    raise rule.fault(f"gave a limit {name!r} that can't be used: {error}") from None
    return tuple(limits)


def pools_of(policy: Chosen, instance: Instance) -> Pools:
    """The policy's pools, checked. Equal pools become one object."""
    with policy.blamed():
        given = [list(pools) for pools in policy.plugin.pools(instance)]
        if len(given) != len(instance.blocks):
            raise policy.fault(f"gave pools for {len(given)} blocks; the instance has {len(instance.blocks)}")
        by_object: dict[int, frozenset[str]] = {}
        distinct: dict[frozenset[str], frozenset[str]] = {}
        for pool in (pool for pools in given for pool in pools if id(pool) not in by_object):
            ids = frozenset(pool)
            if isinstance(pool, str) or not ids <= instance.patient_index.keys():
                raise policy.fault(f"gave a pool that is not a set of patient ids: {str(pool)[:80]}")
            by_object[id(pool)] = distinct.setdefault(ids, ids)
    return [list(dict.fromkeys(by_object[id(pool)] for pool in pools)) for pools in given]
