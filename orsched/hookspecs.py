"""The seven hooks. Each returns the plugins of its kind that a module offers."""

from collections.abc import Iterable

import pluggy

from orsched.plugin_api import Adjuster, Improver, Initial, Master, Offer, Policy, Pricer, Rule

hookspec = pluggy.HookspecMarker("orsched")


@hookspec
def orsched_master() -> Iterable[Offer[Master]]:
    """Solvers of linear and integer programs."""
    raise NotImplementedError


@hookspec
def orsched_pricer() -> Iterable[Offer[Pricer]]:
    """Finders of improving lists for one block and one pool."""
    raise NotImplementedError


@hookspec
def orsched_policy() -> Iterable[Offer[Policy]]:
    """Rules on who may share a block."""
    raise NotImplementedError


@hookspec
def orsched_initial() -> Iterable[Offer[Initial]]:
    """Makers of starting columns."""
    raise NotImplementedError


@hookspec
def orsched_improver() -> Iterable[Offer[Improver | None]]:
    """Searches for better schedules. An offer that creates None runs the paper's method."""
    raise NotImplementedError


@hookspec
def orsched_adjuster() -> Iterable[Offer[Adjuster | None]]:
    """Movers of the Lagrangian bound's prices. An offer that creates None leaves that bound out."""
    raise NotImplementedError


@hookspec
def orsched_rule() -> Iterable[Offer[Rule]]:
    """Further rules, stated as limits. A run may have several."""
    raise NotImplementedError
