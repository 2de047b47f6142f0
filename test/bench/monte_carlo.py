"""A planner's own Monte Carlo of the critical path in NumPy, with criticality.

    python3 monte_carlo.py TASKS.json beta|table RUNS

Each task is [optimistic, likely, pessimistic, [predecessors]], after its predecessors. It prints the CPU seconds,
the P80, and the sum of the tasks' criticalities.
"""
import json
import sys
import time

import numpy as np

STEPS = 1024
CHUNK = 5000


def quantiles(a, b):
    x = (np.arange(4 * STEPS) + 0.5) / (4 * STEPS)
    mass = np.cumsum(x ** (a - 1) * (1 - x) ** (b - 1))
    return x[np.searchsorted(mass, mass[-1] * (np.arange(STEPS) + 0.5) / STEPS)]


def monte_carlo(tasks, method, runs):
    rng = np.random.default_rng(1)
    shapes = [(1 + 4 * (m - o) / (p - o), 1 + 4 * (p - m) / (p - o)) for o, m, p, _ in tasks]
    if method == "table":
        unit = {shape: quantiles(*shape) for shape in set(shapes)}
        tables = [o + (p - o) * unit[shape] for (o, _, p, _), shape in zip(tasks, shapes)]
    finishes, critical = [], np.zeros(len(tasks))
    for done in range(0, runs, CHUNK):
        size = min(CHUNK, runs - done)
        start, end = np.zeros((len(tasks), size)), np.empty((len(tasks), size))
        for i, (o, _, p, before) in enumerate(tasks):
            for j in before:
                np.maximum(start[i], end[j], out=start[i])
            if method == "table":
                duration = tables[i][rng.integers(0, STEPS, size)]
            else:
                duration = o + (p - o) * rng.beta(*shapes[i], size)
            np.add(start[i], duration, out=end[i])
        finishes.append(end.max(axis=0))
        on_path = end == finishes[-1]
        for i in reversed(range(len(tasks))):
            for j in tasks[i][3]:
                on_path[j] |= on_path[i] & (end[j] == start[i])
        critical += on_path.sum(axis=1)
    return np.percentile(np.concatenate(finishes), 80), critical.sum() / runs


with open(sys.argv[1]) as file:
    all_tasks = json.load(file)
began = time.process_time()
p80, criticality = monte_carlo(all_tasks, sys.argv[2], int(sys.argv[3]))
print(time.process_time() - began, p80, criticality)
