#!/usr/bin/env bash
# Trains one config. Moses' logs are kept in OUT.logs. Further options go to `combine train`.
set -euo pipefail

if (($# < 3)); then
    echo "usage: $0 CONFIG PAIRS OUT [OPTION...]   CONFIG is a file, or a name from moses_configs/" >&2
    exit 2
fi
config=$1 pairs=$2 out=${3%/}
named=$(dirname "$0")/../moses_configs/$config.toml
if [[ ! -f $config && -f $named ]]; then
    config=$named
fi
export BLOCKNORM_MOSES_LOGS=${BLOCKNORM_MOSES_LOGS:-$out.logs}
exec combine train "$pairs" --config "$config" --out "$out" "${@:4}"
