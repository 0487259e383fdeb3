"""Fits the searches' knobs on one part of the benchmark, and reports on the rest.

Method: simultaneous perturbation (Spall, IEEE Trans. Autom. Control 37, 1992), on the logarithms of
the knobs. A case is routed twice with one seed, with every knob nudged at random and then the other
way. After many such pairs, each knob moves as far as its slope stands out from the noise.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import re
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean, stdev
from typing import Any

import numpy as np

from cases import Case, all_cases, crosstalk, device
from contenders import quell
from farm_circuits import farm_cases
from processes import Server
from qiskit_quell._proto.device_pb2 import Device
from qiskit_quell._proto.routing_pb2 import RouteRequest, RouteResponse
from qiskit_quell._transpiler.routing import batch_transport
from qiskit_quell._transport import client
from qiskit_quell._transport.java import server_command
from wide import wide_cases
from workloads import workload_cases

Tuning = Mapping[str, float]
"""The knobs that differ from the usual."""

READ_BY_DEFAULT = "^(?!TAP_|PINS_|THOROUGH_|COUNTS_)"
NUDGE = 0.15
"""As a share of each range. No round moves a knob further."""
SURE = 3.5
"""A slope of this many standard errors moves its knob by a whole nudge."""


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
    """The server's estimate."""
    seconds: float
    """Of the whole compilation."""


def server_knobs() -> list[Knob]:
    listing = subprocess.check_output(server_command(main="Knobs"), text=True)
    return [Knob(name, *map(float, rest)) for name, *rest in map(str.split, listing.splitlines())]


def write(tuning: Tuning, path: Path) -> None:
    path.write_text("".join(f"{name}={value}\n" for name, value in tuning.items()))


@dataclass(frozen=True)
class Bench:
    """A server that reads its tuning from a file for each request, and so stays warm."""

    server: Server
    file: Path
    data: Path
    options: Mapping[str, Any]
    recorded: dict[Case, tuple[RouteRequest, float]] = field(default_factory=dict)
    """Each case's request, and the seconds that its compilation takes outside the server."""

    def measure(self, tuning: Tuning, case: Case, seed: int) -> Outcome:
        if case not in self.recorded:
            self.recorded[case] = self._record(case)
        request, outside = self.recorded[case]
        request.options.seed = seed
        write(tuning, self.file)
        began = time.perf_counter()
        response = client.route(request, self.server.address)
        return Outcome(response.estimate.loss.total, outside + time.perf_counter() - began)

    def _record(self, case: Case) -> tuple[RouteRequest, float]:
        calls = []

        def send(request: RouteRequest, describe: Callable[[], Device]) -> RouteResponse:
            request.device.CopyFrom(describe())
            sent = time.perf_counter()
            response = client.route(request, self.server.address)
            calls.append((request, time.perf_counter() - sent))
            return response

        context = copy_context()
        context.run(batch_transport.set, send)
        inputs = case.build(), device(self.data, case.device), crosstalk(self.data, case.device)
        began = time.perf_counter()
        context.run(quell, *inputs, 0, server=self.server.address, **self.options)
        ((request, inside),) = calls
        return request, time.perf_counter() - began - inside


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


def fit(
    knobs: Sequence[Knob],
    measure: Callable[[Tuning, Case, int], Outcome],
    rounds: Sequence[Sequence[Case]],
    price_of_time: float,
) -> Iterator[Tuning]:
    """The values after each round. Every pair has a seed of its own, so no luck can be fitted."""
    draw = np.random.default_rng(0)

    def tuning_at(point: np.ndarray) -> Tuning:
        return {knob.name: knob.value(float(x)) for knob, x in zip(knobs, point, strict=True)}

    def cost(point: np.ndarray, case: Case, seed: int) -> float:
        outcome = measure(tuning_at(point), case, seed)
        return math.log(outcome.loss) + price_of_time * math.log(outcome.seconds)

    point = np.array([knob.position(knob.usual) for knob in knobs])
    for cases in rounds:
        nudges = NUDGE * draw.choice([-1, 1], (len(cases), len(knobs)))
        seeds = draw.integers(1000, 2**31, len(cases)).tolist()
        rises = np.array(
            [
                cost(point + nudge, case, seed) - cost(point - nudge, case, seed)
                for nudge, case, seed in zip(nudges, cases, seeds, strict=True)
            ]
        )
        point = np.clip(point - NUDGE * _trusted_slopes(nudges, rises), 0, 1)
        yield tuning_at(point)


def _trusted_slopes(nudges: np.ndarray, rises: np.ndarray) -> np.ndarray:
    """From -1 to 1, and 0 for a slope that is within one standard error."""
    slopes = np.linalg.lstsq(nudges, rises)[0]
    spare = max(1, len(rises) - len(slopes))
    error = max(float(np.linalg.norm(rises - nudges @ slopes)) / spare / NUDGE, 1e-12)
    scores = slopes / error
    return np.asarray(np.clip(scores * (1 - 1 / np.maximum(1, scores**2)) / SURE, -1, 1))


def report(bench: Bench, tuning: Tuning, cases: Sequence[Case], seeds: range) -> None:
    runs = [
        (case.family, bench.measure(tuning, case, seed), bench.measure({}, case, seed))
        for case in cases
        for seed in seeds
    ]
    for family in [*dict.fromkeys(case.family for case in cases), "all"]:
        pairs = [(fitted, usual) for name, fitted, usual in runs if family in (name, "all")]
        losses = [fitted.loss / usual.loss for fitted, usual in pairs]
        seconds = geometric_mean(fitted.seconds / usual.seconds for fitted, usual in pairs)
        error = stdev(map(math.log, losses)) / math.sqrt(len(pairs)) if pairs[1:] else math.nan
        figures = f"loss {geometric_mean(losses):.3f} ± {error:.3f}  time {seconds:.2f}"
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
    add("--price", type=float, default=0.1, help="the share of loss that as much time is worth")
    add("--rounds", type=positive, default=8, help="of the optimiser")
    add("--pairs", type=positive, default=1000, help="in each round; several for each knob")
    add("--seeds", type=positive, default=3, help="for each case of the report")
    args = parser.parse_args()
    if not (args.data / "devices").is_dir():
        parser.error(f"{args.data} has no devices folder; see docs/performance.md")
    if not args.price >= 0:
        parser.error(f"--price must not be negative, got {args.price}")
    if not args.output.parent.is_dir():
        parser.error(f"there is no folder {args.output.parent}")
    knobs = [knob for knob in server_knobs() if re.search(args.knobs, knob.name)]
    if not knobs:
        parser.error("--knobs matches none of those in Knob.java")
    if args.pairs < 2 * len(knobs):
        parser.error(f"{len(knobs)} knobs need at least {2 * len(knobs)} --pairs, got {args.pairs}")
    offered = all_cases(args.data) + workload_cases(args.data) + wide_cases(args.data)
    offered += farm_cases()
    training, rest = (
        [case for case in part if re.search(args.only, f"{case.family}/{case.name}/{case.device}")]
        for part in split(offered)
    )
    if not (training and rest):
        parser.error(f"--only leaves {len(training)} cases to fit and {len(rest)} to report on")

    draw = random.Random(0)
    rounds = [draw.choices(training, k=args.pairs) for _ in range(args.rounds)]
    print(f"Fitting {len(knobs)} knobs on {len(training)} cases; ratios are to the usual values")
    with open_bench(args.data, args.options) as bench:
        for case in training:  # Warms the server up.
            bench.measure({}, case, 0)
        for number, tuning in enumerate(fit(knobs, bench.measure, rounds, args.price), 1):
            write(tuning, args.output)
            print(f"round {number} of {args.rounds}", flush=True)
        print(f"\n{args.output}, on the other {len(rest)} cases")
        report(bench, tuning, rest, range(args.seeds))


if __name__ == "__main__":
    main()
