"""Reach a count of accessible containers by solving the ordinary problems that are its choices."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from math import inf

from premarshal.fast.search.construct.count_choices import CountChoices
from premarshal.fast.search.schedule.auto import cheapest_plan
from premarshal.fast.search.schedule.turns import TURNS
from premarshal.solving.problem import Problem
from premarshal.solving.record import Record
from premarshal.solving.run import Limits, Run
from premarshal.solving.solvability import solvable


@dataclass(frozen=True)
class BudgetParams:
    """How the work is shared among the counts and the choices of a budget."""

    leap_share: float = 0.5  # the next count has 1, since it alone can prove the count
    early_cost_share: float = 0.2  # for the least cost of a count that may still be beaten
    choice_work: int = 2000  # setting up one ordinary problem
    first_choice_work: int = 300_000  # about one narrow pass of the beam
    choices_remembered: int = 5000  # a few megabytes


BUDGETS = BudgetParams()


class ChoiceSearch:
    """Looks for plans that reach a count at a cost of at most `ceiling()`, which may only fall.

    Plans go to the record. No plan that reaches the count costs less than `bound`, or has fewer
    moves than `move_bound`: the least over the choices is a bound for the count (spec/budgets.md).
    """

    def __init__(
        self, choices: CountChoices, ceiling: Callable[[], int], record: Record, limits: Limits
    ) -> None:
        self._choices, self._ceiling, self._record = choices, ceiling, record
        self._limits = limits
        self._known: dict[Problem, int] = {}  # each choice's bound from the earlier rounds
        self.bound, self.move_bound = choices.least, 0

    def turns(self) -> Iterator[int]:
        """Ends once each choice is refuted or has given a plan. Yields the work done, in states.

        Each choice gets a little work in turn, and those left open get more in the next round.
        """
        work = inf if self._choices.has_one_choice else BUDGETS.first_choice_work
        while True:
            open_bounds = []
            for problem in self._choices.problems(self._ceiling):
                yield BUDGETS.choice_work // (1 if problem else 100)
                if problem and self._known.get(problem, 0) <= self._ceiling() and solvable(problem):
                    run = Run(self._limits, self._record.costs, self._record.consider_steps)
                    run.cost, run.bound = self._ceiling() + 1, self._known.get(problem, 0)
                    yield from self._solve(problem, run, work)
                    open_bounds += [] if run.proved else [run.bound]
            # Every choice that is not open has no plan within the ceiling, but for one just found.
            self.bound = min([*open_bounds, self._ceiling() + 1])
            yield 1
            if min(open_bounds, default=inf) > self._ceiling():
                return
            work *= TURNS.work_growth

    def _solve(self, problem: Problem, run: Run, work: float) -> Iterator[int]:
        for done in chain(cheapest_plan(problem, run), [0]):
            if (
                self._choices.has_one_choice
            ):  # then the bounds of this choice are those of the count
                self.bound, self.move_bound = max(self.bound, run.bound), run.move_bound
            yield done
            if (work := work - done) < 0:
                break
        if len(self._known) < BUDGETS.choices_remembered:
            self._known[problem] = run.bound
