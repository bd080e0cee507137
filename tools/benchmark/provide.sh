#!/usr/bin/env bash
# provide.sh NAME: installs or builds a program that tools/bench needs, and prints its path.
set -euo pipefail
# shellcheck source=tools/lib/setup.sh
source "$(dirname "$(realpath "$0")")/../lib/setup.sh"

if [[ $1 == pyfr ]]; then
    need_python pyfr
    echo "$venv/bin/pyfr"
    exit
fi

need_packages build bench
options=()
[[ -f $build/starpu/options ]] && options+=("STARFLAME_STARPU=$build/starpu")
if [[ $1 == bench-cvode ]]; then
    need_packages cvode
    options+=(STARFLAME_BENCH_CVODE=ON)
fi
[[ -x $build/$1 ]] || say "Building $build/$1"
configure "$build" "${options[@]}"
compile "$build" "$1"
echo "$build/$1"
