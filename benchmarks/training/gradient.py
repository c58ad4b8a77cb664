"""The guide's loss and its gradient, by backpropagation through `guide/estimates.py`."""

from functools import partial

import numpy as np

from benchmarks.training.self_play import Experience
from premarshal.fast.search.states.batch import Array
from premarshal.fast.search.walk.guide.network import EMBEDDING_SIZE, MOVE_TERMS, Network

_REGRET_WEIGHT = 0.4
_REGRET_CAP = 2.5  # beyond this, a move only has to be known as bad


def backward(network: Network, gradient: Network, name: str, rows: Array, error: Array) -> Array:
    """Add one layer's gradient, from its inputs and its outputs' error. Gives its inputs' error."""
    weights, bias = gradient.layers[name]
    weights += rows.T @ error
    bias += error.sum(axis=0)
    passed: Array = error @ network.layers[name][0].T
    return passed


def accumulate(network: Network, gradient: Network, data: Experience) -> tuple[float, float]:
    """Add the gradient of the Huber losses on `data`; give the two mean absolute errors."""
    samples, count, _ = data.stacks.shape
    forward, back = network.linear, partial(backward, network, gradient)
    features = data.stacks.reshape(samples * count, -1)
    inner = np.maximum(forward("stack1", features), 0)
    code = np.maximum(forward("stack2", inner), 0)
    codes = code.reshape(samples, count, EMBEDDING_SIZE)
    mean, greatest = codes.mean(axis=1), codes.max(axis=1)
    inputs = np.hstack([mean, greatest, data.bay])
    middle = np.maximum(forward("bay1", inputs), 0)
    context = np.maximum(forward("bay2", middle), 0)
    fixed, per_stack = forward("value", context).T
    miss = fixed + count / 8 * (per_stack + forward("direct", mean)[:, 0]) - data.excess

    hidden = forward("move_stack", code).reshape(samples, count, -1)
    hidden = np.maximum(hidden + forward("move_bay", context)[:, None], 0).reshape(len(code), -1)
    out = forward("move", hidden).reshape(samples, count, -1)
    sample = np.arange(samples)[:, None]
    weights, lifted = out[sample, data.destination, :MOVE_TERMS], out[sample, data.source]
    lifting, traits = lifted[..., MOVE_TERMS], lifted[..., MOVE_TERMS + 1 :]
    terms = np.concatenate([np.ones_like(traits[..., :1]), data.terms, traits], axis=-1)
    guess = lifting + (weights * terms).sum(axis=-1)
    both_bad = (guess > _REGRET_CAP) & (data.regret > _REGRET_CAP)
    move_miss = np.nan_to_num(guess - data.regret) * ~both_bad

    pull = np.clip(move_miss, -0.5, 0.5)[..., None] * (_REGRET_WEIGHT / samples)
    at_source = np.concatenate([pull, pull * weights[..., -2:]], axis=-1)
    one_hot = np.eye(count, dtype=np.float32)
    d_out = np.concatenate(
        [
            one_hot[data.destination].transpose(0, 2, 1) @ (pull * terms),
            one_hot[data.source].transpose(0, 2, 1) @ at_source,
        ],
        axis=-1,
    )
    d_hidden = back("move", hidden, d_out.reshape(len(code), -1)) * (hidden > 0)
    d_context = back("move_bay", context, d_hidden.reshape(samples, count, -1).sum(axis=1))

    d_value = np.clip(miss, -1, 1)[:, None] / samples
    d_context += back("value", context, np.hstack([d_value, count / 8 * d_value]))
    d_middle = back("bay2", middle, d_context * (context > 0))
    d_inputs = back("bay1", inputs, d_middle * (middle > 0))
    d_mean = d_inputs[:, :EMBEDDING_SIZE] + back("direct", mean, count / 8 * d_value)
    d_codes = (codes == greatest[:, None]) * d_inputs[:, None, EMBEDDING_SIZE : 2 * EMBEDDING_SIZE]
    d_codes += d_mean[:, None] / count
    d_code = d_codes.reshape(code.shape) + back("move_stack", code, d_hidden)
    back("stack1", features, back("stack2", inner, d_code * (code > 0)) * (inner > 0))
    return float(np.abs(miss).mean()), float(np.abs(move_miss).mean())
