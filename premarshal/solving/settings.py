"""How a bay is solved: the method and its limits."""

from dataclasses import InitVar, dataclass, field
from typing import Literal, get_args

from premarshal.model.aim import Aim, at_least
from premarshal.model.bay import whole_number
from premarshal.model.costs import Moves
from premarshal.model.errors import OptionError
from premarshal.model.goals import MostAccessible
from premarshal.solving.steering import Steering

Method = Literal["auto", "branch-and-price", "paper", "reference"]
METHODS: tuple[Method, ...] = get_args(Method)

_MIN_MEMORY_MB = 32


@dataclass(frozen=True)
class Settings:
    """Keywords of `solve`, checked before any work is done, and made plain Python numbers."""

    method: Method = "auto"
    time_limit: float | None = None
    memory_limit: float = 2000
    seed: int = 0
    lp_solver: str | None = None
    steering: Steering = field(default_factory=Steering)  # for "paper" and "reference"
    threads: InitVar[int] = 1  # checked as in earlier releases, and then dropped

    def __post_init__(self, threads: int) -> None:
        if self.method not in METHODS:
            raise OptionError(f"unknown method {self.method!r}; choose from {', '.join(METHODS)}")
        if self.time_limit is not None:
            vars(self)["time_limit"] = at_least(
                self.time_limit, 0, "the time limit must be 0 seconds or more"
            )
        wanted = f"the memory limit is in megabytes and at least {_MIN_MEMORY_MB}"
        vars(self).update(
            memory_limit=at_least(self.memory_limit, _MIN_MEMORY_MB, wanted),
            seed=whole_number(self.seed, "the seed"),
        )
        if whole_number(threads, "the number of threads") < 1:
            raise OptionError(f"the number of threads must be at least 1, not {threads}")
        if self.lp_solver is not None:
            if self.method not in ("branch-and-price", "paper"):
                raise OptionError("an LP solver only serves the methods branch-and-price and paper")
            import cvxpy

            if str(self.lp_solver).upper() not in (installed := cvxpy.installed_solvers()):
                raise OptionError(
                    f"the LP solver {self.lp_solver!r} is not installed; cvxpy has {installed}"
                )

    @property
    def memory_bytes(self) -> int:
        """The memory limit as a whole number, even if it is infinite."""
        return int(min(self.memory_limit, 1e9) * 1e6)

    def require_able(self, aim: Aim) -> None:
        if self.method != "auto" and (aim.goal == MostAccessible() or aim.cost != Moves()):
            raise OptionError(
                f"the method {self.method!r} follows the paper, which counts the moves of a whole "
                "sort; partial plans, budgets and crane time need the method 'auto'"
            )
