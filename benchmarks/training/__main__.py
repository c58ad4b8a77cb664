"""Train a guide, from nothing or from the weights in a file. No public bay is ever seen."""

import argparse
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.training import dives, gradient, self_play
from benchmarks.training.bays import random_problems
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.walk.guide.dives import SHAPES as DIVE_SHAPES
from premarshal.fast.search.walk.guide.network import SHAPES, Network, Shapes
from premarshal.solving.problem import Problem


class _Course(NamedTuple):
    """How one of the two networks is trained."""

    shapes: Shapes
    play: Callable[[list[Problem], Network, np.random.Generator], Any]
    accumulate: Callable[[Network, Network, Any], tuple[float, ...]]
    bays: int  # in a batch of games, at the most
    memory: int  # batches of games that are learnt from
    batches: int  # that one step of learning looks at
    samples: int  # from each of those


_BEAM = _Course(SHAPES, self_play.play, gradient.accumulate, 128, 80, 4, 48)
_DIVES = _Course(DIVE_SHAPES, dives.play, dives.accumulate, 1, 1500, 8, 16)
_USES_PER_SAMPLE = 2


def _untrained(shapes: Shapes, rng: np.random.Generator) -> Array:
    size = sum((inputs + 1) * outputs for inputs, outputs in shapes.values())
    network = Network(np.zeros(size, np.float32), shapes)
    for name, (weights, _) in network.layers.items():
        small = name in ("value", "direct", "move", "cell2")  # outputs, and what is summed
        scale = 0.02 if small else (1.5 / len(weights)) ** 0.5
        weights[:] = rng.normal(0, scale, weights.shape)
    return network.parameters


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--start", type=Path, help="weights to go on from")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--target", action="store_true", help="for Configuration Stacking")
    kind.add_argument("--dives", action="store_true", help="the dives' guide, not the beam's")
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--rate", type=float, default=2e-3, help="the first learning rate")
    parser.add_argument("--tall", type=float, default=0, help="the share of tall, crowded bays")
    parser.add_argument("--crowded", type=float, default=0, help="the share of full yard bays")
    parser.add_argument("--wide", type=float, default=0, help="the share of wide, full bays")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    course, rng = _DIVES if arguments.dives else _BEAM, np.random.default_rng(arguments.seed)
    start = np.load(arguments.start) if arguments.start else _untrained(course.shapes, rng)
    network, slope = Network(start, course.shapes), Network(np.zeros_like(start), course.shapes)
    average = Network(start.copy(), course.shapes)  # plays the games, and is what is saved
    momentum, variance = np.zeros((2, len(start)), np.float32)
    memory: deque[Any] = deque(maxlen=course.memory)
    errors, steps, rounds, started = [], 0, 0, time.monotonic()
    while (spent := (time.monotonic() - started) / 60 / arguments.minutes) < 1:
        shares = arguments.tall, arguments.crowded, arguments.wide
        problems = random_problems(rng, arguments.target, *shares, course.bays)
        if (fresh := course.play(problems, average, rng)) is None:
            continue
        memory.append(fresh)
        rate = arguments.rate * max(1 - spent, 0.03)
        uses = _USES_PER_SAMPLE * len(fresh.excess)
        for _ in range(uses // (course.batches * course.samples) + 1):
            slope.parameters[:] = 0
            for index in rng.integers(len(memory), size=course.batches):
                picks = rng.integers(len(memory[index].excess), size=course.samples)
                errors.append(course.accumulate(network, slope, memory[index].take(picks)))
            steps += 1  # Adam (Kingma and Ba 2015)
            momentum += 0.1 * (slope.parameters - momentum)
            variance += max(0.002, 1 / steps) * (slope.parameters**2 - variance)
            network.parameters -= rate * momentum / (np.sqrt(variance) + 1e-6)
            average.parameters += 0.02 * (network.parameters - average.parameters)
        if (rounds := rounds + 1) % 50 == 0:
            print(f"{spent:4.0%} {steps} steps, errors {np.mean(errors, 0).round(3)}", flush=True)
            errors.clear()
            np.save(arguments.output, average.parameters)
    np.save(arguments.output, average.parameters)


if __name__ == "__main__":
    main()
