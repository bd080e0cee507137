# shellcheck shell=bash
# What the scripts in tools/ share: packages, the Python environment and the build.
#
# STARFLAME_BUILD moves the build tree, and STARFLAME_JOBS limits parallel jobs.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
build=$(realpath -m "${STARFLAME_BUILD:-$root/build}")
venv=${STARFLAME_VENV:-$build/venv}
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
jobs=${STARFLAME_JOBS:-$cores}
# The exit status of tools/build-starpu when the archive does not offer StarPU's source.
# shellcheck disable=SC2034
no_source=3

say() {
    printf '%s\n' "$*" >&2
}

fail() {
    say "error: $*"
    exit 1
}

# quietly LOG COMMAND...: shows the end of the command's output only if it fails.
quietly() {
    local log=$1
    shift
    mkdir -p "$(dirname "$log")"
    "$@" >"$log" 2>&1 </dev/null && return
    tail -n 40 "$log" >&2
    fail "'$*' failed; its whole output is in $log"
}

# Prints the names that tools/lib/packages.txt lists for the given groups.
packages_of() {
    local group
    for group in "$@"; do
        sed -n "s/^$group://p" "$root/tools/lib/packages.txt"
    done | xargs -n 1
}

# need_packages GROUP...: installs those that are missing. Other systems are left to their owners.
need_packages() {
    command -v apt-get >/dev/null || return 0
    local installed missing as_root=()
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}, ${Provides}\n' |
        sed -n 's/^installed //p' | tr , '\n' | awk '{print $1}')
    mapfile -t missing < <(packages_of "$@" | grep -vxF -f <(grep . <<<"$installed") | sort -u)
    ((${#missing[@]})) || return 0
    say "Installing ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null ||
            fail "there is no sudo; as root, run: apt-get install ${missing[*]}"
        sudo true || fail "sudo was refused; as root, run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300)
    # One unreachable source among several must not stop the installation.
    "${apt[@]}" update -qq >&2 </dev/null || true
    quietly "$build/logs/apt.log" "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# need_python GROUP: installs tools/lib/requirements-GROUP.txt into the build tree's environment.
need_python() {
    local requirements=$root/tools/lib/requirements-$1.txt stamp=$venv/installed-$1 wanted lock
    wanted=$(cat "$root"/tools/lib/requirements-*.txt | cksum)
    [[ -x $venv/bin/python && $(cat "$stamp" 2>/dev/null) == "$wanted" ]] && return
    mkdir -p "$venv"
    exec {lock}>"$venv/lock"
    flock "$lock"
    need_packages python
    say "Installing into $venv: $(grep -hv '^[#-]' "$root/tools/lib/requirements-tools.txt" \
        "$requirements" | sort -u | xargs)"
    if [[ ! -x $venv/bin/python || ! -x $venv/bin/pip ]]; then
        local python=/usr/bin/python3
        [[ -x $python ]] || python=python3
        quietly "$build/logs/venv.log" "$python" -m venv "$venv"
    fi
    quietly "$build/logs/pip.log" "$venv/bin/python" -m pip install --no-compile -r "$requirements"
    printf '%s\n' "$wanted" >"$stamp"
    exec {lock}>&-
}

# Prints the path of the CUDA compiler, if there is one.
find_nvcc() {
    PATH=${CUDA_HOME:+$CUDA_HOME/bin:}$PATH:/usr/local/cuda/bin command -v nvcc || true
}

# configure TREE OPTION...: runs CMake unless the tree already has those options.
configure() {
    local tree=$1 option generator=() current=true
    shift
    for option in "$@"; do
        [[ $(sed -n "s/^\(${option%%=*}\):[A-Z]*=/\1=/p" "$tree/CMakeCache.txt" 2>/dev/null) == "$option" ]] ||
            current=false
    done
    $current && [[ -f $tree/build.ninja || -f $tree/Makefile ]] && return
    [[ ! -f $tree/CMakeCache.txt ]] && command -v ninja >/dev/null && generator=(-G Ninja)
    quietly "$tree/logs/cmake.log" cmake -S "$root" -B "$tree" "${generator[@]}" "${@/#/-D}"
}

# compile TREE TARGET...
compile() {
    local tree=$1
    shift
    quietly "$tree/logs/build.log" cmake --build "$tree" -j "$jobs" --target "$@"
}
