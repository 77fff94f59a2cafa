#!/usr/bin/env bash
# Installs blocknorm and its test tools into .venv, then runs every check. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

[ -x .venv/bin/python ] || "${PYTHON:-python3}" -m venv .venv
export PATH="$PWD/.venv/bin:$PATH"
pip install --quiet --editable '.[test]'

ruff check .
ruff format --check .
mypy
shellcheck scripts/*.sh .ci/run
# Each worker has a core, so the threads of a library would only wait for each other.
OMP_NUM_THREADS=1 pytest --numprocesses auto --maxprocesses 4 --dist loadfile "$@"
