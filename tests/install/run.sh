#!/usr/bin/env bash
# Tests cmake --install, both packages and find_package, all outside the checkout. Needs qemu-user, and no root.
# Usage: run.sh BUILD_DIR, a finished build with FLAREDISK_NATIVE=OFF
set -euo pipefail
build=$(cd "${1:?usage: run.sh BUILD_DIR}" && pwd)
scratch=$(mktemp -d -t "flaredisk install.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "install test: $*" >&2
  exit 1
}

quietly() {
  "$@" >log 2>&1 || { cat log >&2 && fail "$* failed"; }
}

# runs_a_preset PREFIX NAME [EMULATOR...]
runs_a_preset() {
  quietly "${@:3}" "$1/bin/flaredisk" run b0-1e-9 --set grid.n_r=24 --set grid.n_theta=16 --set grid.r_max=10 \
    --set "time.end=1 d" -o "$2"
  [ -s "$2/final.h5" ] || fail "$1/bin/flaredisk wrote no final.h5"
  echo "ok: $2 runs a preset"
}

if cpack --config "$build/CPackConfig.cmake" -B refused -D CPACK_FLAREDISK_NATIVE=ON >log 2>&1; then
  fail "a native build was packaged"
fi
grep -q FLAREDISK_NATIVE=OFF log || fail "the refusal of a native build does not say what to do"
echo "ok: a native build is refused"

quietly cmake --install "$build" --prefix "$scratch/prefix"
runs_a_preset prefix install

quietly cpack --config "$build/CPackConfig.cmake" -B "$scratch/packages"
if grep -q -e =native "$build/compile_commands.json"; then fail "the packages assume this machine's processor"; fi

mkdir unpacked-tarball
tar -xf packages/flaredisk-*.tar.gz -C unpacked-tarball --strip-components=1
runs_a_preset unpacked-tarball tarball
if [ "$(uname -m)" = x86_64 ]; then
  # The first x86-64 had SSE2 and no more. qemu refuses each instruction that its processor lacks.
  runs_a_preset unpacked-tarball tarball-on-sse2 qemu-x86_64 -cpu Opteron_G1
  runs_a_preset unpacked-tarball tarball-on-avx qemu-x86_64 -cpu SandyBridge
fi

dpkg-deb --extract packages/flaredisk_*.deb unpacked-deb
runs_a_preset unpacked-deb/usr deb
depends=$(dpkg-deb --field packages/flaredisk_*.deb Depends)
libraries=(libhdf5 libtomlplusplus libfmt)
if [[ $(prefix/bin/flaredisk --version) == *OpenMP* ]]; then libraries+=(libgomp); fi
for library in "${libraries[@]}"; do
  [[ $depends == *"$library"* ]] || fail "the Debian package does not depend on $library: $depends"
done

# The example and its libraries come from the moved tarball, so nothing can lean on the build's paths.
package=$scratch/unpacked-tarball
for header in $(cd "$package/include/flaredisk" && find . -name '*.hpp'); do echo "#include \"$header\""; done >all.cpp
quietly "${CXX:-c++}" -std=c++17 -fsyntax-only -I "$package/include/flaredisk" all.cpp
quietly cmake -S "$package/share/doc/flaredisk/examples/evolve_disk" -B example -DCMAKE_PREFIX_PATH="$package"
quietly cmake --build example
example/evolve_disk >table
awk 'END { exit !($1 == 10 && $2 > 1e20 && $3 > 3000 && $3 < 1e5 && $4 * $4 < 1e-20) }' table ||
  fail "the example's disk is wrong: $(cat table)"
echo "ok: the example finds the package and evolves a disk"
