"""`verify`: which bays are compared, and what counts as passed, failed or skipped."""

import math
import random
from collections.abc import Iterable, Iterator
from importlib import import_module
from traceback import walk_tb

from premarshal.equivalence.case import Case, TooLarge, Values, agree
from premarshal.equivalence.comparisons import COMPARISONS
from premarshal.equivalence.report import Mismatch, Verification
from premarshal.generate import generate
from premarshal.model.aim import at_least
from premarshal.model.bay import Bay, rules_of, whole_number
from premarshal.model.errors import OptionError
from premarshal.model.instance import Instance, as_instance, with_target
from premarshal.reference.beyond.rules import legal_moves
from premarshal.reference.bounds import lower_bound
from premarshal.reference.layouts import move
from premarshal.reference.problem import Problem, is_solvable

_MOST_INTERVALS = 2500  # of all stacks at the first T; beyond it the reference takes minutes
_MOST_CONTAINERS = 200  # in a random bay


def verify(
    bays: Bay | Instance | Iterable[Bay | Instance] | None = None,
    seed: int = 0,
    count: int = 100,
    containers: int = 5,
    time_limit: float | None = 20,
) -> Verification:
    """Compare the fast layer with the reference layer, on your bays or on random ones.

    On each bay it compares the lower bound, pricing, node LPs, the branching rule, both trees and
    the optimum of every method. An error in either layer is a mismatch too.

    Args:
        bays: by default `count` random ones of so many `containers`, half of them with a target.
        seed: for those bays, and for the random duals and decisions.
        time_limit: the reference layer's seconds for each bay. One that it does not finish, that
            is plainly too large for it or that has rules, is skipped.
    """
    seed, passed, failed = whole_number(seed, "the seed"), 0, 0
    wanted = "the time limit must be 0 seconds or more"
    seconds = math.inf if time_limit is None else at_least(time_limit, 0, wanted)
    instances = random_bays(seed, count, containers) if bays is None else _checked(bays)
    mismatches, skips = list[Mismatch](), list[tuple[str, str]]()
    for instance in instances:
        found, reason = _compare(with_target(instance, None), seed, seconds)
        mismatches += [Mismatch(instance, *values, seed) for values in found]
        if found:
            failed += 1
        elif reason:
            skips.append((instance.name, reason))
        else:
            passed += 1
    return Verification(passed, failed, mismatches, skips)


def random_bays(seed: int, count: int, containers: int) -> Iterator[Instance]:
    """Bays of 3 or 4 stacks, and more if need be, with a stack's worth of free slots or more.

    One that is sorted already, or that has no plan, is drawn again a few times.
    """
    if whole_number(count, "the count") < 1:
        raise OptionError(f"the count must be at least 1, not {count}")
    if not 1 <= whole_number(containers, "containers") <= _MOST_CONTAINERS:
        raise OptionError(f"containers must be from 1 to {_MOST_CONTAINERS}, not {containers}")
    rng = random.Random(f"verify {seed}")
    for number in range(1, count + 1):
        for _ in range(10):
            stacks = rng.randint(3, 4) + containers // 8
            (drawn,) = generate(
                stacks=stacks,
                height=math.ceil(containers / (stacks - 1)) + rng.randint(0, 1),
                containers=containers,
                priorities=rng.choice([2, 3, containers]),
                seed=rng.getrandbits(32),
            )
            target = None if number % 2 else _after_random_moves(drawn.bay, containers, rng)
            if lower_bound(problem := Problem.of(drawn.bay, target)) and is_solvable(problem):
                break
        yield Instance(f"random-{number}", drawn.bay, target)


def _after_random_moves(bay: Bay, count: int, rng: random.Random) -> Bay:
    """A target within reach of the reference layer, as a wholly random one often is not."""
    layout, last = bay.stacks, None
    for _ in range(count):
        steps = [step for step in legal_moves(bay, layout) if step[0] != last]
        if steps:
            layout = move(layout, step := rng.choice(steps))
            last = step[1]
    return Bay(layout, bay.height)


def _checked(bays: Bay | Instance | Iterable[Bay | Instance]) -> Iterator[Instance]:
    given = (
        [bays] if isinstance(bays, Bay | Instance | str) or not isinstance(bays, Iterable) else bays
    )
    for number, item in enumerate(given, 1):
        if not isinstance(item, Bay | Instance):
            raise OptionError(f"not a Bay or an Instance: {item!r:.40}; read_all reads a file")
        yield as_instance(item, f"bay {number}")


def _compare(instance: Instance, seed: int, seconds: float) -> tuple[list[Values], str | None]:
    """The first disagreement of each comparison, and why any were not made."""
    if reason := _unfit(instance):
        return [], reason
    for library in ("cvxpy", "scipy.optimize"):  # no bay's time is to pay for loading them
        import_module(library)
    case, found = Case(instance, seed, seconds), []
    for name, comparison in COMPARISONS.items():
        try:
            if values := next((each for each in comparison(case) if not agree(each)), None):
                found.append(values)
        except TooLarge as reason:
            return found, str(reason)
        except Exception as error:
            found.append(Values(name, *_blame(error)))
    return found, None


def _blame(error: Exception) -> tuple[str, str]:
    """An error in the place of the reference's value if its code raised it, else of the other."""
    modules = [str(frame.f_globals.get("__name__")) for frame, _ in walk_tb(error.__traceback__)]
    layers = [name for name in modules if name.startswith(("premarshal.ref", "premarshal.fast"))]
    text = f"raised {type(error).__name__}: {error}"
    return (text, "no error") if layers and "reference" in layers[0] else ("no error", text)


def _unfit(instance: Instance) -> str | None:
    if rules := rules_of(instance.bay):
        return f"the paper's bays have no {' and no '.join(rules)}"
    problem = Problem.of(instance)
    if not problem.labels:
        return "it has no containers"
    intervals = len(problem.stacks) * problem.labels * (lower_bound(problem) + 2) ** 2 // 2
    return "it is too large for the reference layer" if intervals > _MOST_INTERVALS else None
