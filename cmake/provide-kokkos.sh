#!/usr/bin/env bash
# For pip: installs what ./dev would, and prints the folder of the Kokkos that it would choose.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/dependencies.sh
need_kokkos openmp >&2
need_python_headers "${1:?usage: provide-kokkos.sh PYTHON}" >&2
printf %s "$kokkos_root"
