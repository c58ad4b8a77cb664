"""As many containers accessible as a budget allows, and then the least cost (spec/budgets.md)."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf

from premarshal._problem import Problem, Step
from premarshal._record import Record
from premarshal._replay import Replay
from premarshal._run import Run
from premarshal._solvability import solvable, two_stack_shifts
from premarshal.crane import move_times
from premarshal.fast.bounds import lower_bound
from premarshal.fast.search import tuning
from premarshal.fast.search.construct.first_plan import first_plan
from premarshal.fast.search.construct.goals import Goal, Prices, most_reachable
from premarshal.fast.search.schedule.auto import search
from premarshal.fast.search.schedule.turns import Task, take_turns
from premarshal.fast.search.states.tariff import Tariff
from premarshal.fast.search.states.threads import Threads


def most_accessible(record: Record, threads: Threads) -> Iterator[int]:
    """Improve a record until its count and its cost are proved. Yields the work done, in states."""
    record.offer_steps([])
    problem = Problem.of(record.instance.bay)
    if len(problem.stacks) > 2:
        yield from _Climb(record, problem, threads).turns()
        return
    for shift in two_stack_shifts(problem) if len(problem.stacks) == 2 else ():
        _offer_start(record, [(0, 1) if shift > 0 else (1, 0)] * abs(shift))
    record.prove_count(record.count)  # no other plan reaches anything new
    record.prove_cost(record.cost)


def _offer_start(record: Record, steps: list[Step]) -> None:
    """Offer the longest start of a plan that is within the budget, and leaves the buffers empty."""
    aim, moves = record.aim, record.in_bay(steps)
    costs = move_times(aim.machine, record.instance.bay, moves) if aim.timed else [1] * len(moves)
    replay, left, length = Replay(record.instance), aim.budget, 0
    for move, cost in zip(moves, costs):
        if (left := left - cost) < 0:
            break
        replay.play([move])
        if not any(replay.stacks[s] for s in record.instance.bay.buffers):
            length = len(replay.moves)
    record.offer_steps(steps[:length])


class _Climb:
    """Three tasks: reach or refute the next count, leap to higher ones, and cut the cost."""

    def __init__(self, record: Record, problem: Problem, threads: Threads) -> None:
        self._record, self._bay, self._threads = record, record.instance.bay, threads
        self._budget = record.aim.budget
        self._limits = replace(record.limits, memory_bytes=record.limits.memory_bytes // 3)
        self._each_move = self._prices = [[1] * capacity for capacity in problem.capacities]
        self._tariff = Tariff.of(record.aim.machine, self._bay) if record.aim.timed else None
        if (tariff := self._tariff) is not None:
            rest = tariff.travel + tariff.least_drop()
            self._prices = [[pick + rest for pick in picks] for picks in tariff.pick]

    def turns(self) -> Iterator[int]:
        record = self._record
        most, problem = most_reachable(self._bay)
        record.prove_count(most)
        _offer_start(
            record, first_plan(problem, lambda: record.limits.tick(tuning.FIRST_PLAN_GRACE))
        )
        counts = range(record.count + 1, most + 1)
        record.prove_count(record.count + bisect_left(counts, True, key=self._is_plainly_too_many))
        tasks = [
            Task(self._next_count(), lambda _: 1),
            Task(self._leaps(), lambda _: tuning.LEAP_SHARE),
            Task(self._least_cost(), lambda _: tuning.EARLY_COST_SHARE),
        ]
        yield from take_turns(tasks, self._gap, record.limits.tick)

    def _goal(self, count: int, prices: Prices | None = None) -> Goal:
        return Goal(self._bay, count, prices or self._prices, self._limits.tick)

    def _gap(self) -> int:
        record = self._record
        return record.count_bound - record.count + record.cost - record.cost_bound

    def _is_plainly_too_many(self, count: int) -> bool:
        return self._goal(count).least > self._budget

    def _next_count(self) -> Iterator[int]:
        while self._record.count < self._record.count_bound:
            yield from self._decide(self._record.count + 1, inf)

    def _leaps(self) -> Iterator[int]:
        """Bisect the open counts with little work on each, and then again with more."""
        record, work = self._record, tuning.FIRST_CHOICE_WORK
        while record.count + 1 < (highest := record.count_bound):
            while (
                record.count + 1
                < (count := (record.count + min(highest, record.count_bound) + 2) // 2)
                <= highest
            ):
                yield from self._decide(count, work)
                highest = highest if record.count >= count else count - 1
            work *= tuning.CHOICE_GROWTH

    def _decide(self, count: int, work: float) -> Iterator[int]:
        """Until the count is reached or refuted, or the work is used up."""
        record = self._record
        for done in self._settle(self._goal(count), lambda: self._budget):
            yield done
            if not record.count < count <= record.count_bound or (work := work - done) < 0:
                return
        if record.count < count:
            record.prove_count(count - 1)

    def _least_cost(self) -> Iterator[int]:
        """For the count in hand. A bound for one count holds for all higher ones."""
        record, settled = self._record, 0
        while True:
            if (count := record.count) == settled or record.cost == 0:
                yield tuning.FIRST_CHOICE_WORK
                continue
            goal = self._goal(count)
            record.prove_moves(self._goal(count, self._each_move).least)
            record.prove_cost(goal.least)
            for done in self._settle(goal, lambda: record.cost - 1, proving=count):
                yield done
                if record.count != count:
                    break
            if record.count == count:
                record.prove_cost(record.cost)
                settled = count

    def _settle(self, goal: Goal, budget: Callable[[], int], proving: int = 0) -> Iterator[int]:
        """Ends once no problem of the goal has a plan within the budget, which plans may lower.

        Each problem gets a little work in turn, and those left open get more in the next round.
        """
        record, work = self._record, inf if goal.single else tuning.FIRST_CHOICE_WORK
        bounds: dict[Problem, float] = {}

        def prove(bound: float) -> None:
            if record.count == proving:
                record.prove_cost(int(min(bound, record.cost)))

        while True:
            least = inf
            for problem in goal.problems(budget):
                yield tuning.CHOICE_WORK // (1 if problem else 100)
                if problem is None or bounds.get(problem, 0) > budget() or not solvable(problem):
                    continue
                run = self._race(budget(), int(bounds.get(problem, 0)))
                run.on_bound = prove if goal.single else run.on_bound
                left = work
                for done in self._solve(problem, run, bool(proving) and goal.single):
                    yield done
                    if (left := left - done) < 0:
                        break
                least = least if run.proved else min(least, run.bound)
                if len(bounds) < tuning.CHOICES_REMEMBERED:
                    bounds[problem] = run.bound
            if least > budget():
                return
            prove(least)
            work *= tuning.CHOICE_GROWTH

    def _race(self, budget: int, bound: int) -> Run:
        run = Run(self._limits, self._record.offer_steps, length=budget + 1, bound=bound)
        run.cost = self._record.nanoseconds if self._tariff else len
        return run

    def _solve(self, problem: Problem, run: Run, only: bool) -> Iterator[int]:
        """One ordinary problem. If it is the `only` one for our count, its bounds are ours."""
        moves = Run(self._limits, on_bound=self._record.prove_moves if only else lambda _: None)
        moves = moves if self._tariff else run
        moves.prove(lower_bound(problem))
        if self._tariff is not None:
            settled = problem.settled()
            piles = (
                self._prices[s][settled[s] : len(stack)] for s, stack in enumerate(problem.stacks)
            )
            run.prove(
                sum(map(sum, piles)) + (moves.bound - problem.wrong()) * self._tariff.least_move()
            )
        if run.proved:
            return
        moves.offer(first_plan(problem, run.tick))
        if self._tariff is None:
            yield from search(problem, run, self._threads)
        else:
            from premarshal.fast.search.schedule.timed import least_time

            yield from least_time(problem, self._tariff, run, moves, self._threads)
