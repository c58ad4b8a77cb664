"""Train a guide, from nothing or from the weights in a file. No public bay is ever seen."""

import argparse
import time
from collections import deque
from pathlib import Path

import numpy as np

from benchmarks.training.gradient import accumulate
from benchmarks.training.self_play import Experience, play, random_problems
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.walk.guide.network import SHAPES, Network

_MEMORY = 80  # batches of games that are learnt from
_SHAPES_PER_STEP, _SAMPLES_PER_SHAPE = 4, 48
_USES_PER_SAMPLE = 2


def _untrained(rng: np.random.Generator) -> Array:
    size = sum((inputs + 1) * outputs for inputs, outputs in SHAPES.values())
    network = Network(np.zeros(size, np.float32))
    for name, (weights, _) in network.layers.items():
        scale = 0.02 if name in ("value", "direct", "move") else (1.5 / len(weights)) ** 0.5
        weights[:] = rng.normal(0, scale, weights.shape)
    return network.parameters


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--target", action="store_true", help="for Configuration Stacking")
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--rate", type=float, default=2e-3, help="the first learning rate")
    parser.add_argument("--tall", type=float, default=0, help="the share of tall, crowded bays")
    parser.add_argument("--crowded", type=float, default=0, help="the share of full yard bays")
    parser.add_argument("--wide", type=float, default=0, help="the share of wide, full bays")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = np.random.default_rng(arguments.seed)
    network = Network(np.load(arguments.start) if arguments.start else _untrained(rng))
    gradient = Network(np.zeros_like(network.parameters))
    average = Network(network.parameters.copy())  # plays the games, and is what is saved
    momentum, variance = np.zeros((2, len(network.parameters)), np.float32)
    memory: deque[Experience] = deque(maxlen=_MEMORY)
    errors, steps, rounds, started = [], 0, 0, time.monotonic()
    while (spent := (time.monotonic() - started) / 60 / arguments.minutes) < 1:
        shares = arguments.tall, arguments.crowded, arguments.wide
        problems = random_problems(rng, arguments.target, *shares)
        if (fresh := play(problems, average, rng)) is None:
            continue
        memory.append(fresh)
        rate = arguments.rate * max(1 - spent, 0.03)
        uses = _USES_PER_SAMPLE * len(fresh.excess)
        for _ in range(int(uses) // (_SHAPES_PER_STEP * _SAMPLES_PER_SHAPE) + 1):
            gradient.parameters[:] = 0
            for index in rng.integers(len(memory), size=_SHAPES_PER_STEP):
                picks = rng.integers(len(memory[index].excess), size=_SAMPLES_PER_SHAPE)
                data = Experience(*(array[picks] for array in memory[index]))
                errors.append(accumulate(network, gradient, data))
            steps += 1  # Adam (Kingma and Ba 2015)
            momentum += 0.1 * (gradient.parameters - momentum)
            variance += max(0.002, 1 / steps) * (gradient.parameters**2 - variance)
            network.parameters -= rate * momentum / (np.sqrt(variance) + 1e-6)
            average.parameters += 0.02 * (network.parameters - average.parameters)
        if (rounds := rounds + 1) % 50 == 0:
            print(f"{spent:4.0%} {steps} steps, errors {np.mean(errors, 0).round(3)}", flush=True)
            errors.clear()
            np.save(arguments.output, average.parameters)
    np.save(arguments.output, average.parameters)


if __name__ == "__main__":
    main()
