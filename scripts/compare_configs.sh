#!/usr/bin/env bash
# Trains every config on PAIRS, or only those named, and compares them on the pair list GOLD in OUT/report.md and
# OUT/report.html. Models and candidate lists that are already in OUT are kept; delete one to make it again.
set -euo pipefail

if (($# < 3)); then
    echo "usage: $0 PAIRS GOLD OUT [CONFIG...]" >&2
    exit 2
fi
scripts=$(dirname "$0") pairs=$1 gold=$2 out=$3
configs=("${@:4}")
if ((${#configs[@]} == 0)); then
    configs=("$scripts"/../moses_configs/*.toml)
fi
if [[ ! -r $gold ]]; then
    echo "$gold: cannot be read; name a file of token pairs" >&2
    exit 2
fi

mkdir -p "$out"
models=()
for config in "${configs[@]}"; do
    model=$out/$(basename "$config" .toml)
    models+=("$model")
    if [[ ! -f $model/manifest.json ]]; then
        "$scripts/train_moses.sh" "$config" "$pairs" "$model" --no-ranker
    fi
done
python3 "$scripts/measure/papers/comparison_report.py" "$gold" "$out" "${models[@]}"
