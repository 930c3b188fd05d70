"""Slow, plain answers to check the package against, and shops to ask them about."""

import numpy as np

import dwoa

KINDS = ("uniform", "ties", "zeros", "repeated", "correlated", "huge", "near-twins", "decimals")


def random_times(rng, kind, jobs, machines):
    shape = jobs, machines
    product = rng.integers(0, max(jobs // 3, 1), jobs)
    return {
        "uniform": rng.integers(1, 100, shape),
        "ties": rng.integers(0, 3, shape) * 5,
        "zeros": rng.integers(1, 100, shape) * (rng.random(shape) < 0.5),
        "repeated": rng.integers(1, 100, shape)[product],
        "correlated": rng.integers(10, 90, (jobs, 1)) + rng.integers(0, 9, shape),
        "huge": rng.integers(0, 10**9, shape),
        "near-twins": rng.integers(0, 10**9, shape)[product] + rng.integers(0, 3, shape),
        "decimals": rng.integers(0, 5000, shape) / 1000,
    }[kind]


def random_shop(seed, jobs, machines=None, kind=None):
    """Any kind of times; now and then with changeovers and pinned jobs."""
    rng = np.random.default_rng(seed)
    machines = machines or int(rng.integers(1, 25))
    times = random_times(rng, kind or KINDS[seed % len(KINDS)], jobs, machines)
    extras, longest = {}, int(times.max()) + 2
    if (choice := rng.integers(4)) == 0:
        extras["changeovers"] = rng.integers(0, longest, (machines, jobs, jobs))
    elif choice == 1:
        extras["families"] = rng.integers(0, 3, jobs)
        size = len(set(extras["families"]))
        extras["family_changeovers"] = rng.integers(0, longest, (size, size))
    if rng.random() < 0.3:
        extras["first"] = rng.permutation(jobs)[: rng.integers(1, 4)]
    return dwoa.Instance(times, **extras)


def simulated_makespan(instance, order):
    """Send each job down the line, and push it back whenever it meets a busy machine."""
    times, changeovers = instance.times.tolist(), instance.changeovers
    free_at, before = [0] * instance.num_machines, None
    for job in order:
        if before is not None and changeovers is not None:
            free_at = [at + changeovers[k, before, job] for k, at in enumerate(free_at)]
        now = 0
        for machine, time in enumerate(times[job]):
            now = max(now, free_at[machine]) + time
        for machine in reversed(range(instance.num_machines)):
            free_at[machine], now = now, now - times[job][machine]
        before = job
    return free_at[-1]


def optimum(instance):
    """Held and Karp's dynamic programme, over costs taken from the simulation."""
    pinned = list(instance.first)
    free = [job for job in range(instance.num_jobs) if job not in pinned]
    if not free:
        return simulated_makespan(instance, pinned)
    alone = {job: simulated_makespan(instance, [job]) for job in free}
    adds = np.array([[simulated_makespan(instance, [a, b]) - alone[a] for b in free] for a in free])
    bits = 1 << np.arange(len(free))
    best = np.full((1 << len(free), len(free)), np.inf)  # [jobs done, the last of them]
    best[bits, np.arange(len(free))] = [simulated_makespan(instance, [*pinned, j]) for j in free]
    for done in range(1, len(best)):
        left = np.flatnonzero(done & bits == 0)
        best[done | bits[left], left] = (best[done][:, None] + adds[:, left]).min(axis=0)
    return round(best[-1].min(), 6)
