# Needs a JDK (17 or later), Maven and Python (3.10 or later). Everything else goes into .venv.
PYTHON ?= python3
# The public circuits and devices that some tests and the benchmarks read; `make data` fetches them.
DATA ?= ../shared/data

BIN := .venv/bin
MVN := mvn --batch-mode --no-transfer-progress
SCOREBOARD := $(BIN)/python benchmarks/scoreboard.py --data "$(DATA)"
TABLES := $(BIN)/python benchmarks/tables.py
JAR := python-client/src/qiskit_quell/quell-server.jar
SERVER_SOURCES := $(shell find pom.xml */pom.xml proto */src/main -type f)

.PHONY: demo tutorial tune test test-install test-clients test-oldest check format reference wheel data \
	clean bench bench-scale bench-held-out bench-estimate bench-fidelity bench-hardware \
	bench-results bench-rewriting bench-signal bench-tap bench-paper bench-crosstalk bench-zz bench-idle bench-farm bench-load bench-java

demo: .venv/quell.stamp
	$(BIN)/python examples/qaoa.py

tutorial: .venv/quell.stamp
	$(BIN)/pip install --quiet --disable-pip-version-check notebook
	$(BIN)/jupyter notebook examples/tutorial.ipynb

test: .venv/quell.stamp .venv/dev.stamp
	$(MVN) test
	QUELL_TEST_DATA="$(abspath $(DATA))" $(BIN)/pytest --numprocesses 2 python-client/tests

test-install: .venv/dev.stamp
	PYTHON="$(PYTHON)" bash .ci/check-installs

# Needs Go.
test-clients: .venv/quell.stamp .venv/dev.stamp
	bash .ci/check-clients

test-oldest:
	$(PYTHON) -m venv .venv/oldest
	.venv/oldest/bin/pip install --quiet "qiskit==2.2.*" ./python-client --requirement requirements-dev.txt
	QUELL_TEST_DATA="$(abspath $(DATA))" .venv/oldest/bin/pytest --numprocesses 2 python-client/tests

check: .venv/quell.stamp .venv/dev.stamp
	$(MVN) -Plint spotless:check clean test-compile
	$(BIN)/buf lint proto
	$(BIN)/buf breaking proto --against proto/released.binpb
	$(BIN)/buf format --diff --exit-code proto
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/python .ci/write_reference.py | diff docs/api.md - || { echo "run: make reference"; exit 1; }
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker/compose.yaml
	$(BIN)/kubernetes-validate --strict docker/kubernetes.yaml

format: reference
	$(MVN) --quiet spotless:apply
	$(BIN)/buf format --write proto
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format

reference: .venv/dev.stamp
	$(BIN)/python .ci/write_reference.py > .venv/api.md
	mv .venv/api.md docs/api.md

# Needs git. DATA_HOST may name a mirror, or a folder of clones.
data:
	$(PYTHON) benchmarks/fetch_data.py "$(DATA)" $(if $(DATA_HOST),--host "$(DATA_HOST)")

wheel: .venv/dev.stamp
	$(BIN)/python -m build --outdir dist python-client

bench: .venv/quell.stamp .venv/dev.stamp
	$(SCOREBOARD) qiskit quell quell_fast --check --json .venv/scoreboard.json
	$(TABLES) families .venv/scoreboard.json
	$(BIN)/python benchmarks/chart.py .venv/scoreboard.json docs/loss.svg
	$(SCOREBOARD) qiskit qiskit_1s quell quell_thorough --only '^(general|qaoa)/.*/fez' --seeds 1 \
		--json .venv/more-time.json
	$(TABLES) more-time .venv/more-time.json
	$(BIN)/python benchmarks/placements.py docs/placements.svg
	$(BIN)/python benchmarks/cold_start.py
	$(BIN)/python benchmarks/latency.py

bench-scale: .venv/quell.stamp .venv/dev.stamp
	JAVA_TOOL_OPTIONS=-Xmx1g $(SCOREBOARD) qiskit quell --scale --seeds 1 --json .venv/scale.json
	$(TABLES) scale .venv/scale.json

bench-held-out: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/pip install --quiet mqt.bench
	$(SCOREBOARD) qiskit quell --held-out --seeds 1 --json .venv/held-out.json
	$(TABLES) families .venv/held-out.json

bench-estimate: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/estimate_check.py --data "$(DATA)"

bench-fidelity: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/aer_fidelity.py --data "$(DATA)"

bench-hardware: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/hardware.py --data "$(DATA)" --cache .venv/hardware --page docs/performance.md

bench-signal: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/signal_forecast.py --data "$(DATA)"

bench-rewriting: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/pip install --quiet phoenix-quantum
	$(BIN)/python benchmarks/signal_kept.py --data "$(DATA)"
	JAVA_TOOL_OPTIONS=-Xmx1g $(BIN)/python benchmarks/rotations.py --data "$(DATA)" scaling
	$(BIN)/python benchmarks/rotations.py --data "$(DATA)" phoenix

bench-results: .venv/quell.stamp .venv/dev.stamp
	$(SCOREBOARD) qiskit quell quell_results quell_rough --experiments --check --json .venv/results.json
	$(TABLES) results .venv/results.json
	$(BIN)/python benchmarks/results_in_noise.py --data "$(DATA)"

bench-tap: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/tap.py --data "$(DATA)"

bench-paper: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/pip install --quiet pytket-qiskit
	mkdir -p dist
	$(BIN)/python benchmarks/paper.py $(if $(CHIP),--chip "$(CHIP)") --plot dist/paper.svg

bench-idle: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/idle.py --data "$(DATA)" loss
	$(BIN)/python benchmarks/idle.py --data "$(DATA)" time

bench-zz: .venv/quell.stamp
	$(BIN)/python benchmarks/zz.py

bench-crosstalk: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/crosstalk.py --data "$(DATA)"
	$(BIN)/python benchmarks/decoupling.py

# Needs haproxy.
bench-farm: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/batch.py
	$(BIN)/python benchmarks/farm.py

bench-load: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/load.py

bench-java: .venv/quell.stamp
	$(MVN) --quiet -Pbench clean test-compile
	$(MVN) --quiet -Pbench test-compile -Dbench.main=dev.quell.rpc.CancellationLatency
	java -Xms64m -Xmx64m -XX:+AlwaysPreTouch \
		-cp solver-adapters/target/test-classes:$(JAR) dev.quell.solver.SolverStress

# Takes over an hour. TUNE may hold flags for benchmarks/tune.py.
tune: .venv/quell.stamp .venv/dev.stamp
	$(BIN)/python benchmarks/tune.py .venv/tuning.properties --data "$(DATA)" $(TUNE)

clean:
	rm -rf .venv dist */target python-client/src/qiskit_quell/_proto python-client/src/qiskit_quell/*.jar

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Installing builds the server's jar and generates the Python messages.
.venv/quell.stamp: python-client/pyproject.toml python-client/hatch_build.py $(SERVER_SOURCES) | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable python-client
	touch $@

.venv/dev.stamp: requirements-dev.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt
	touch $@
