"""Raftery 1988: Table 2, and the simulation behind Table 1."""

from __future__ import annotations

import random
import statistics
from collections.abc import Iterator

import exactcap as ec
from exactcap.papers.figures import AGREES, DIFFERS, Figure, row
from exactcap.progress import mapped, tracked

_TABLE_2 = {
    "impala": ([15, 20, 21, 23, 26], "54 42 37 67 49 26 166"),
    "impala, perturbed": ([15, 20, 21, 23, 27], "? 46 40 76 54 28 193"),
    "waterbuck": ([53, 57, 66, 67, 72], "199 140 122 223 131 80 598"),
    "waterbuck, perturbed": ([53, 57, 66, 67, 73], "215 146 127 232 132 82 636"),
}
_COLUMNS = "MME:S", "Mbeta", "mode", "median", "N_MRE", "lower 80% limit", "upper 80% limit"

_ESTIMATORS = {"mme-s": "MME:S", "mbeta": "Mbeta", "mre": "N_MRE"}
_TABLE_1 = {"all": ".171 .165 .156", "stable": ".108 .104 .100", "unstable": ".312 .300 .281"}
_STABLE_SHARE = ".689"  # 1378 of 2000
_COVERAGES = {"80%": ".82", "90%": ".91", "95%": ".95"}
REPLICATIONS = 2000


def examples() -> Iterator[Figure]:
    for herd, (counts, printed) in _TABLE_2.items():
        fit = ec.counts(counts)
        region, classical = fit.interval("80%"), fit.estimators
        ours = [classical["mme-s"], classical["mbeta"], fit.mode(), fit.median(), fit.estimate]
        names = (f"{herd}: {column}" for column in _COLUMNS)
        yield from row("Table 2", names, printed, [*ours, region.lower, region.upper])


def _replicate(seed: str) -> tuple[bool, list[float], list[bool]]:
    """A sample of the paper's design. One with no animal seen has no posterior, and is redrawn."""
    chance = random.Random(seed)
    counts: list[int] = []
    while not any(counts):
        N, theta, k = chance.randint(1, 100), chance.random(), chance.randint(3, 22)
        counts = [sum(chance.random() < theta for _ in range(N)) for _ in range(k)]
    fit = ec.counts(counts)
    errors = [(float(fit.estimators[name]) / N - 1) ** 2 for name in _ESTIMATORS]
    return fit.stable, errors, [N in fit.interval(level) for level in _COVERAGES]


def _mean(quantity: str, printed: str, sample: list[float], replications: int) -> Figure:
    """It agrees within three standard errors of the difference between the two simulations."""
    if len(sample) < 2:
        return Figure("Table 1", quantity, printed, "too few samples", "not compared")
    mean, error = statistics.fmean(sample), statistics.stdev(sample) / len(sample) ** 0.5
    allowed = 3 * error * (1 + replications / REPLICATIONS) ** 0.5 + 0.5 * 10 ** (1 - len(printed))
    status = AGREES if abs(mean - float(printed)) <= allowed else DIFFERS
    return Figure("Table 1", quantity, printed, f"{mean:.3f} ± {error:.3f} (simulated)", status)


def simulation(replications: int, seed: int, jobs: int) -> Iterator[Figure]:
    seeds = (f"{seed}/{i}" for i in range(replications))
    runs = list(tracked(mapped(_replicate, seeds, jobs), "simulation", replications))
    yield _mean("share of stable samples", _STABLE_SHARE, [run[0] for run in runs], replications)
    for cases, printed in _TABLE_1.items():
        chosen = [
            e for stable, e, _ in runs if cases in ("all", "stable" if stable else "unstable")
        ]
        for i, (name, figure) in enumerate(zip(_ESTIMATORS.values(), printed.split(), strict=True)):
            errors = [each[i] for each in chosen]
            yield _mean(f"relative MSE, {cases}: {name}", figure, errors, replications)
    for i, (level, printed) in enumerate(_COVERAGES.items()):
        yield _mean(f"coverage at {level}", printed, [run[2][i] for run in runs], replications)
