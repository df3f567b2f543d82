#!/usr/bin/env bash
# Builds Kokkos from Debian's trilinos source package, because Debian's binary Kokkos is serial.
# Usage: build-kokkos.sh openmp|checked|cuda PREFIX
set -euo pipefail
flavour=$1
prefix=$2

# Checkouts share the cache, so one builds while the others wait.
mkdir -p "$(dirname "$prefix")"
exec 9>"$(dirname "$prefix")/kokkos.lock"
flock 9
[ -e "$prefix/.complete" ] && exit 0

here=$(cd "$(dirname "$0")" && pwd)
source_dir=$(dirname "$prefix")/kokkos-source
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fetch_source() {
  # A scratch apt state leaves the system's set-up untouched and needs no root.
  mkdir -p "$scratch"/{lists/partial,cache/archives/partial,parts,unpacked}
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' 'Origin: Debian' 'Label: Debian' \
    'Component: main' | sort -u | sed 's/^/deb-src /' >"$scratch/sources.list"
  if [ ! -s "$scratch/sources.list" ]; then
    echo "apt knows no Debian archive: run 'apt-get update', or pass your own Kokkos as Kokkos_ROOT" >&2
    exit 1
  fi
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$scratch/sources.list" -o "Dir::Etc::SourceParts=$scratch/parts"
    -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch/cache" -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  (cd "$scratch" && "${apt[@]}" source --download-only trilinos)
  tar -xf "$scratch"/trilinos_*.orig.tar.* -C "$scratch/unpacked" --wildcards --no-wildcards-match-slash \
    --strip-components=2 '*/packages/kokkos'
  mv "$scratch/unpacked/kokkos" "$source_dir"
}

options=(-DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 -DCMAKE_POSITION_INDEPENDENT_CODE=ON
  "-DCMAKE_INSTALL_PREFIX=$prefix" -DKokkos_ENABLE_SERIAL=ON)
case $flavour in
  openmp) options+=(-DKokkos_ENABLE_OPENMP=ON) ;;
  checked) options+=(-DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_DEBUG_BOUNDS_CHECK=ON) ;;
  cuda)
    options+=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON
      "-DKokkos_ARCH_${FLAREDISK_CUDA_ARCH:-AMPERE80}=ON" "-DCMAKE_CXX_FLAGS=-include $here/cuda13_compat.hpp")
    ;;
  *) echo "unknown Kokkos flavour '$flavour': choose openmp, checked or cuda" >&2; exit 2 ;;
esac

echo "Building Kokkos ($flavour) into $prefix; this happens once" >&2
[ -d "$source_dir" ] || fetch_source
log=$prefix.log
if ! { cmake -S "$source_dir" -B "$scratch/build" -G Ninja "${options[@]}" &&
  cmake --build "$scratch/build" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" && cmake --install "$scratch/build"; } >"$log" 2>&1; then
  tail -n 30 "$log" >&2
  echo "Kokkos did not build; the whole log is $log" >&2
  exit 1
fi
touch "$prefix/.complete"
