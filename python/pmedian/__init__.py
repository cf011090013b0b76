"""Places facilities at the least weighted distance from demand, and proves it.

    plan = pmedian.solve(customers, p=5, weight="pallets", capacity=900, candidates=sites)
    plan.cost, plan.lower_bound, plan.gap, plan.status
    plan.facilities, plan.assignments
    plan.save("plan.html")

Each flag of the `pmedian` command is a keyword of the same name.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pmedian._native import VERSION

if TYPE_CHECKING:
    from pmedian._calls import Verified, generate, sample, solve, verify
    from pmedian._estimator import PMedian
    from pmedian._notices import PMedianWarning, Progress
    from pmedian._plan import Plan, Plans
    from pmedian._scenarios import Scenarios

__version__ = VERSION
__all__ = [
    "PMedian",
    "PMedianWarning",
    "Plan",
    "Plans",
    "Progress",
    "Scenarios",
    "Verified",
    "generate",
    "sample",
    "solve",
    "verify",
]

_MODULES = {
    "PMedian": "_estimator",
    "PMedianWarning": "_notices",
    "Plan": "_plan",
    "Plans": "_plan",
    "Progress": "_notices",
    "Scenarios": "_scenarios",
}

if not TYPE_CHECKING:
    # The command needs no pandas, and a solve no scikit-learn. Each is slow to import.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'pmedian' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"pmedian.{_MODULES.get(name, '_calls')}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
