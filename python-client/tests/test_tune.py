"""The script that fits the searches' knobs."""

import math
import random
import re
import subprocess
import sys
from functools import partial
from statistics import geometric_mean

import pytest

import tune
from cases import Case, all_cases, banded
from tune import Knob, Outcome
from workloads import workload_cases

CASE = Case("general", "banded", "hex3", partial(banded, 12, 80))


def test_the_server_searches_with_the_values_that_it_is_given(tmp_path):
    usual = {knob.name: knob.usual for knob in tune.server_knobs()}
    short_sighted = {"IN_ORDER_DEPTH": 4, "WEIGHT_DECAY": 0.4, "WEIGHT_STRENGTH": 1.5}
    with tune.open_bench(tmp_path, {"effort": "fast", "rewrite": False}) as bench:
        losses = [bench.measure(tuning, CASE, 0).loss for tuning in ({}, short_sighted, usual)]
    assert losses[0] == losses[2] != losses[1]


@pytest.mark.parametrize("price", [0.05, 0.1, 0.2])
def test_a_fit_finds_the_least_loss_for_the_price_of_time_through_noise(price):
    noise = random.Random(0)

    def bowl(tuning, _case, _seed):
        loss = math.log(tuning["WEIGHT"] / 3) ** 2 / 10 + 10 / tuning["WIDTH"]
        return Outcome(math.exp(loss + noise.gauss(0, 0.05)), seconds=tuning["WIDTH"])

    knobs = [Knob("WEIGHT", 1, 0.1, 10), Knob("WIDTH", 40, 20, 500)]
    fits = list(tune.fit(knobs, bowl, [[CASE] * 100] * 60, price))[30:]
    settled = {name: geometric_mean(fit[name] for fit in fits) for name in ("WEIGHT", "WIDTH")}
    assert settled == pytest.approx({"WEIGHT": 3, "WIDTH": 10 / price}, rel=0.1)


def test_the_two_parts_share_every_family_and_no_circuit(data):
    cases = all_cases(data) + workload_cases(data)
    training, rest = tune.split(cases)
    assert len(training) + len(rest) == len(cases)
    assert {case.family for case in training} == {case.family for case in rest}
    assert not {case.name for case in training} & {case.name for case in rest}
    assert sorted(any("qft" in case.name for case in part) for part in (training, rest)) == [0, 1]


def test_a_run_writes_its_values_and_reports_on_the_other_cases(data, tmp_path):
    flags = ["--only=(line14|regular10)_p1", "--knobs=^ANNEAL_.*EST", "--rounds=1", "--pairs=4"]
    command = [sys.executable, tune.__file__, tmp_path / "fitted", "--data", data, *flags]
    printed = subprocess.check_output(command, text=True)
    assert "Fitting 2 knobs on 1 cases" in printed
    assert re.search(r"on the other 1 cases\npaper +3 runs  loss \d\.\d+ ± ", printed)
    written = (tmp_path / "fitted").read_text()
    assert re.fullmatch(r"ANNEAL_HOTTEST=[\d.]+\nANNEAL_COLDEST=[\d.]+\n", written)
