#!/usr/bin/env bash
# Builds Kokkos from the system's trilinos source package, because Debian's binary Kokkos is serial.
# Usage: build-kokkos.sh openmp|checked|cuda PREFIX [CMAKE_OPTION...]
# Exits with 3 if the archive does not serve the source.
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

# The files of apt's set-up that list an archive with Kokkos in it.
source_lists() {
  local archives
  archives=$(apt-cache madison libtrilinos-kokkos-dev | awk -F' [|] ' '{ sub(/ .*/, "", $3); print $3 }')
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI) $(SOURCESENTRY)' | while read -r archive entry; do
    if grep -qxF "${archive%/}" <<<"$archives"; then echo "${entry%:*}"; fi
  done | sort -u
}

download_source() {
  # A scratch apt state leaves the system's set-up untouched and needs no root.
  mkdir -p "$scratch"/{lists/partial,cache/archives/partial,parts,unpacked}
  source_lists | while read -r list; do
    sed -e '/^deb-src/d' -e 's/^deb\b/deb-src/' -e 's/^Types:.*/Types: deb-src/' "$list" >"$scratch/parts/${list##*/}"
  done
  local apt=(apt-get -qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$scratch/parts"
    -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch/cache" -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update || true # another archive of the same list may have no sources
  (cd "$scratch" && "${apt[@]}" source --download-only trilinos)
}

fetch_source() {
  download_source >"$source_dir.log" 2>&1 || exit 3
  tar -xf "$scratch"/trilinos_*.orig.tar.* -C "$scratch/unpacked" --wildcards --no-wildcards-match-slash \
    --strip-components=2 '*/packages/kokkos'
  mv "$scratch/unpacked/kokkos" "$source_dir"
}

# Kokkos 3.4 counts on other headers to include this one, and from GCC 13 on they do not.
flags="-include cstdint"
options=(-DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_STANDARD=17 -DCMAKE_POSITION_INDEPENDENT_CODE=ON
  "-DCMAKE_INSTALL_PREFIX=$prefix" -DKokkos_ENABLE_SERIAL=ON)
case $flavour in
  openmp) options+=(-DKokkos_ENABLE_OPENMP=ON) ;;
  checked) options+=(-DKokkos_ENABLE_OPENMP=ON -DKokkos_ENABLE_DEBUG_BOUNDS_CHECK=ON) ;;
  cuda)
    options+=(-DKokkos_ENABLE_CUDA=ON -DKokkos_ENABLE_CUDA_LAMBDA=ON "-DKokkos_ARCH_${FLAREDISK_CUDA_ARCH:-AMPERE80}=ON")
    flags+=" -include $here/cuda13_compat.hpp"
    ;;
  *) echo "unknown Kokkos flavour '$flavour': choose openmp, checked or cuda" >&2; exit 2 ;;
esac
options+=("-DCMAKE_CXX_FLAGS=${CXXFLAGS:-} $flags" "${@:3}")

[ -d "$source_dir" ] || fetch_source
echo "Building Kokkos ($flavour) into $prefix; this happens once" >&2
log=$prefix.log
if ! { cmake -S "$source_dir" -B "$scratch/build" -G Ninja "${options[@]}" &&
  cmake --build "$scratch/build" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" && cmake --install "$scratch/build"; } >"$log" 2>&1; then
  tail -n 30 "$log" >&2
  echo "Kokkos did not build; the whole log is $log" >&2
  exit 1
fi
touch "$prefix/.complete"
