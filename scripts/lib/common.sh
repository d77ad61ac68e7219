# Sourced by the scripts: installs what they need. All of it writes to standard error only.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
jobs=${LOOPFOLD_JOBS:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)}
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_ROOT_USER_ACTION=ignore

build_packages=(
  g++ cmake ninja-build pkgconf ccache libfmt-dev nlohmann-json3-dev libpugixml-dev libcli11-dev
  liblemon-dev coinor-libclp-dev coinor-libcbc-dev liblapack-dev libbz2-dev zlib1g-dev
)
development_packages=(
  "${build_packages[@]}" libgtest-dev git ca-certificates python3-dev python3-venv
)
clang_packages=("${build_packages[@]}" clang-22 llvm-22-dev)
clang_test_packages=("${clang_packages[@]}" lld-22 qemu-user libnewlib-dev)

say() { echo "loopfold: $*" >&2; }

# usage: step NAME COMMAND...   Runs the command and says how long it took.
step() {
  local TIMEFORMAT="loopfold: $1 took %0R s (%0U s user, %0S s system)"
  say "$1"
  time "${@:2}"
}

# The program by which to tell that a Debian package is there. Libraries and optional tools have none.
program_of() {
  case $1 in
    g++) echo "${CXX:-c++}" ;;
    ninja-build) echo ninja ;;
    pkgconf) echo pkg-config ;;
    python3-venv) echo python3 ;;
    time) echo /usr/bin/time ;;
    util-linux) echo flock ;;
    qemu-user) echo qemu-aarch64 ;;
    g++-aarch64-linux-gnu) echo aarch64-linux-gnu-g++ ;;
    g++-mingw-w64-x86-64-posix) echo x86_64-w64-mingw32-g++-posix ;;
    cmake | git | python3 | chromium | wine | clang-[0-9]*) echo "$1" ;;
  esac
}

# Without apt, names the programs that are missing. CMake then does the same for the libraries.
need_programs() {
  local package program missing=()
  for package in util-linux "$@"; do
    program=$(program_of "$package")
    [[ -z $program ]] || command -v "$program" >/dev/null || missing+=("$program")
  done
  ((${#missing[@]})) || return 0
  say "there is no apt-get here, so install these programs yourself: ${missing[*]}"
  say "on Debian 12, all that this needs is in the packages $*"
  exit 2
}

# Installs those of the given Debian packages that are missing.
need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    need_programs "$@"
    return
  fi
  local installed package missing=() as_root=()
  installed=$(dpkg-query --show --showformat '${db:Status-Status}:${Package} ' "$@" 2>/dev/null) || true
  for package in "$@"; do
    [[ " $installed" == *" installed:$package "* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "packages are missing, and so is sudo. As root, run: apt-get install ${missing[*]}"
      exit 2
    fi
    as_root=(sudo)
  fi
  say "installing missing Debian packages${as_root:+ with sudo}: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq </dev/null >&2 || say "going on with the old package lists"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq --yes --no-install-recommends "${missing[@]}" </dev/null >&2
}

# usage: use_python_tools NAME REQUIREMENTS...
# Puts on PATH a Python environment with what those files list, shared by checkouts.
use_python_tools() {
  local requirements=("${@:2}")
  local cache=${XDG_CACHE_HOME:-$HOME/.cache}/loopfold key
  key=$({ python3 -VV && cat "${requirements[@]}"; } | sha256sum | cut -c1-12)
  local tools=$cache/$1-$key
  mkdir -p "$cache"
  (
    flock 9
    [[ -e $tools/complete ]] && exit
    say "installing the $1 tools into $tools"
    python3 -m venv --clear "$tools"
    "$tools/bin/pip" install --quiet --no-compile "${requirements[@]/#/--requirement=}"
    touch "$tools/complete"
  ) 9>"$tools.lock" >&2
  PATH=$tools/bin:$PATH
}

# Installs the Python package in build/site. It is compiled like build/release, or like $build, so
# the compiler cache supplies the library.
build_wheel() (
  cd "$root"
  rm -rf build/dist build/site
  CXX=$(sed -n 's/^CMAKE_CXX_COMPILER:[A-Z]*=//p' "${build:-build/release}/CMakeCache.txt") \
    CMAKE_ARGS=-DLOOPFOLD_WARNINGS_AS_ERRORS=ON CMAKE_BUILD_PARALLEL_LEVEL=$jobs \
    pip wheel --quiet --no-deps --wheel-dir build/dist .
  pip install --quiet --target build/site build/dist/*.whl
)
