"""The toolkit's calls on the reference layer, whose terms are the toolkit's own."""

from collections.abc import Iterator
from dataclasses import replace

from premarshal.paper.layer import Decisions, Layer
from premarshal.paper.relaxation import Relaxation, Round
from premarshal.reference.branching import decisions_for
from premarshal.reference.generation import NodeLp, Pool, rounds
from premarshal.reference.model import Duals
from premarshal.reference.oracle import best_sequence, require_small
from premarshal.reference.sequences import Sequence


class ReferenceLayer(Layer[NodeLp]):
    """See `Layer`."""

    def rounds(self, horizon: int, decisions: Decisions) -> Iterator[NodeLp]:
        return rounds(self.problem, horizon, decisions, Pool(), self.limits.tick)

    def relaxation(self, lp: NodeLp) -> Relaxation:
        stacks, x, duals = len(self.problem.stacks), lp.solution.x, lp.solution.duals
        history = [Round(*each) for each in lp.history]
        return Relaxation(
            horizon=len(duals.beta),
            value=lp.solution.value,
            bound=history[-1].bound,
            finished=lp.finished,
            duals=duals,
            sequences=list(lp.sequences),
            weights=x[stacks:],
            dummies=x[:stacks],
            history=history,
            priorities=self.priorities,
        )

    def master(self, horizon: int, sequences: list[Sequence]) -> Relaxation:
        first_round = next(rounds(self.problem, horizon, {}, Pool(sequences), self.limits.tick))
        return replace(self.relaxation(first_round), finished=True)

    def price(self, duals: Duals, stack: int, decisions: Decisions) -> Sequence | None:
        require_small(self.problem, len(duals.beta))
        forced = decisions_for(decisions, stack)
        return best_sequence(self.problem, stack, duals, forced, self.limits.tick)

    def decisions_of(self, own: Decisions) -> Decisions:
        return dict(own)
