#!/usr/bin/env bash
# Installs blocknorm and its test tools into .venv, then runs every check. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

[ -x .venv/bin/python ] || "${PYTHON:-python3}" -m venv .venv
export PATH="$PWD/.venv/bin:$PATH"
# pip would spend over a minute on the bytecode of modules that no test imports. Python keeps that of the others.
unset PYTHONDONTWRITEBYTECODE
install() { pip install --quiet --no-compile "$@"; }

# The C++ modules compile while the libraries are installed and the sources checked.
install --no-deps --editable . &
compiling=$!
trap wait EXIT
python scripts/requirements.py test >.venv/requirements.txt
install --requirement .venv/requirements.txt
ruff check .
ruff format --check .
mypy
shellcheck scripts/*.sh .ci/run
wait "$compiling"
# Each shipped model must be what its present recipe builds.
python scripts/models/build.py --check
# .ci/run sources this file while it installs a browser.
[ -z "${installing_browser:-}" ] || wait "$installing_browser"

# Each worker has a core, so the threads of a library would only wait for each other.
# tests/conftest.py sets the order of the files.
OMP_NUM_THREADS=1 pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder "$@"
