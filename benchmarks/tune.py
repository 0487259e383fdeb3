"""Fits the searches' knobs on one part of the benchmark, and reports on the rest.

Method: separable CMA-ES on the logarithms of the knobs, from their usual values. Each generation
compiles its own few cases with its own seed, so that no lucky draw can be fitted.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean, geometric_mean, stdev
from typing import Any

import numpy as np
import psutil
from cmaes import SepCMA
from qiskit import QuantumCircuit

from cases import Case, all_cases, crosstalk, device
from contenders import quell
from judge import score, with_readout
from processes import Server
from qiskit_quell._transport.java import server_command
from workloads import workload_cases

Tuning = Mapping[str, float]
"""The knobs that differ from the usual."""

READ_BY_DEFAULT = "^(?!TAP_|PINS_|THOROUGH_|COUNTS_)"
FIRST_STEP = 0.1
"""As a share of each range."""
PRICE_OF_TIME = 0.2
"""Beyond the time allowed, 10% more of it counts as 2% more loss, which is more than it gains."""
CLOCK_TICK = 0.01


@dataclass(frozen=True)
class Knob:
    name: str
    usual: float
    least: float
    most: float

    def position(self, value: float) -> float:
        """From 0 at the least to 1 at the most."""
        return math.log(value / self.least) / math.log(self.most / self.least)

    def value(self, position: float) -> float:
        exact = self.least * (self.most / self.least) ** position
        return min(self.most, max(self.least, float(f"{exact:.3g}")))


@dataclass(frozen=True)
class Outcome:
    loss: float
    seconds: float
    """Of the server's processor time."""


def server_knobs() -> list[Knob]:
    listing = subprocess.check_output(server_command(main="Knobs"), text=True)
    return [Knob(name, *map(float, rest)) for name, *rest in map(str.split, listing.splitlines())]


def write(tuning: Tuning, path: Path) -> None:
    path.write_text("".join(f"{name}={value}\n" for name, value in tuning.items()))


@cache
def circuit_of(case: Case) -> QuantumCircuit:
    return case.build()


@dataclass(frozen=True)
class Bench:
    """A server that reads its tuning from a file for each request, and so stays warm."""

    server: Server
    file: Path
    data: Path
    options: Mapping[str, Any]

    def measure(self, tuning: Tuning, case: Case, seed: int) -> Outcome:
        write(tuning, self.file)
        target, table = device(self.data, case.device), crosstalk(self.data, case.device)
        before = self._seconds()
        result = quell(
            circuit_of(case), target, table, seed, server=self.server.address, **self.options
        )
        seconds = max(CLOCK_TICK, self._seconds() - before)
        return Outcome(score(with_readout(result), target, table).loss, seconds)

    def _seconds(self) -> float:
        times = psutil.Process(self.server.process.pid).cpu_times()
        return times.user + times.system


@contextmanager
def open_bench(data: Path, options: Mapping[str, Any]) -> Iterator[Bench]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "tuning.properties")
        write({}, file)
        with Server(JAVA_TOOL_OPTIONS=f'-Dquell.tuning="{file}"', QUELL_CACHE_MB=0) as server:
            yield Bench(server, file, data, options)


def split(cases: Sequence[Case]) -> tuple[list[Case], list[Case]]:
    """Two parts that share each family, but no kind of circuit: qft12 and qft_n18 stay together."""
    parts: tuple[list[Case], list[Case]] = ([], [])
    part_of: dict[str, int] = {}
    sizes: Counter[tuple[str, int]] = Counter()
    for case in cases:
        kind = case.name.split("_")[0].rstrip("0123456789")
        part = part_of.setdefault(kind, int(sizes[case.family, 1] < sizes[case.family, 0]))
        sizes[case.family, part] += 1
        parts[part].append(case)
    return parts


def ratios(outcomes: Sequence[Outcome], usual: Sequence[Outcome]) -> Outcome:
    """Times are summed, since a short one is only a few ticks of the clock."""
    return Outcome(
        geometric_mean(one.loss / other.loss for one, other in zip(outcomes, usual, strict=True)),
        sum(one.seconds for one in outcomes) / sum(other.seconds for other in usual),
    )


def cost(ratio: Outcome, time_allowed: float) -> float:
    return math.log(ratio.loss) + PRICE_OF_TIME * math.log(max(1, ratio.seconds / time_allowed))


def fit(
    knobs: Sequence[Knob],
    measure: Callable[[Tuning, Case, int], Outcome],
    batches: Sequence[Sequence[Case]],
    time_allowed: float,
) -> Tuning:
    """One generation for each batch, with its number as the seed."""

    def tuning_at(point: Sequence[float]) -> Tuning:
        return {knob.name: knob.value(float(x)) for knob, x in zip(knobs, point, strict=True)}

    start = np.array([knob.position(knob.usual) for knob in knobs])
    optimiser = SepCMA(start, FIRST_STEP, bounds=np.array([[0.0, 1.0]] * len(knobs)), seed=0)
    for seed, batch in enumerate(batches):
        points = [optimiser.ask() for _ in range(optimiser.population_size)]
        tunings: list[Tuning] = [{}, *map(tuning_at, points)]
        runs = list(product(range(len(tunings)), batch))
        random.Random(seed).shuffle(runs)  # The server goes on getting faster for minutes.
        outcomes = {(i, case): measure(tunings[i], case, seed) for i, case in runs}
        usual, *tried = ([outcomes[i, case] for case in batch] for i in range(len(tunings)))
        found = [ratios(each, usual) for each in tried]
        optimiser.tell([(x, cost(r, time_allowed)) for x, r in zip(points, found, strict=True)])
        loss, seconds = fmean(r.loss for r in found), fmean(r.seconds for r in found)
        print(f"generation {seed + 1:<4} loss {loss:.3f}  time {seconds:.2f}", flush=True)
    # The best point of a noisy sample is mostly a lucky one.
    return tuning_at(optimiser.mean)


def report(bench: Bench, tuning: Tuning, cases: Sequence[Case], seeds: range) -> None:
    runs = [
        (case.family, bench.measure(tuning, case, seed), bench.measure({}, case, seed))
        for case in cases
        for seed in seeds
    ]
    for family in [*dict.fromkeys(case.family for case in cases), "all"]:
        pairs = [(fitted, usual) for name, fitted, usual in runs if family in (name, "all")]
        ratio = ratios(*zip(*pairs, strict=True))
        logs = [math.log(fitted.loss / usual.loss) for fitted, usual in pairs]
        error = stdev(logs) / math.sqrt(len(logs)) if len(logs) > 1 else math.nan
        figures = f"loss {ratio.loss:.3f} ± {error:.3f}  time {ratio.seconds:.2f}"
        print(f"{family:9}{len(pairs):4} runs  {figures}", flush=True)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be at least 1, got {text}")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("output", type=Path, help="the file for the fitted values")
    add("--data", type=Path, required=True, help="see docs/performance.md")
    add("--only", default="", help="a regular expression on family/name/device")
    add("--knobs", default=READ_BY_DEFAULT, help="a regular expression on the knobs to fit")
    add("--options", type=json.loads, default={}, help="for generate_pass_manager, as JSON")
    add("--time", type=float, default=1, help="allowed, as a multiple of the usual values' time")
    add("--generations", type=positive, default=100, help="of the optimiser")
    add("--batch", type=positive, default=12, help="cases in each generation")
    add("--seeds", type=positive, default=3, help="for each case of the report")
    args = parser.parse_args()
    if not (args.data / "devices").is_dir():
        parser.error(f"{args.data} has no devices folder; see docs/performance.md")
    if not args.time > 0:
        parser.error(f"--time must be positive, got {args.time}")
    if not args.output.parent.is_dir():
        parser.error(f"there is no folder {args.output.parent}")
    knobs = [knob for knob in server_knobs() if re.search(args.knobs, knob.name)]
    if len(knobs) < 2:
        parser.error(f"--knobs must match two or more of those in Knob.java, got {len(knobs)}")
    training, rest = (
        [case for case in part if re.search(args.only, f"{case.family}/{case.name}/{case.device}")]
        for part in split(all_cases(args.data) + workload_cases(args.data))
    )
    if not (training and rest):
        parser.error(f"--only leaves {len(training)} cases to fit and {len(rest)} to report on")

    draw, size = random.Random(0), min(args.batch, len(training))
    batches = [draw.sample(training, size) for _ in range(args.generations)]
    print(f"Fitting {len(knobs)} knobs on {len(training)} cases; ratios are to the usual values")
    with open_bench(args.data, args.options) as bench:
        for case in training:  # Warms the server up.
            bench.measure({}, case, 0)
        tuning = fit(knobs, bench.measure, batches, args.time)
        write(tuning, args.output)
        print(f"\n{args.output}, on the other {len(rest)} cases")
        report(bench, tuning, rest, range(args.seeds))


if __name__ == "__main__":
    main()
