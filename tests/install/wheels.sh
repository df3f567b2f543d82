#!/usr/bin/env bash
# Tests the wheel, and pip's build from a git URL, in a fresh environment outside the checkout.
# Usage: wheels.sh FOLDER_OF_THE_WHEEL PYTHON
set -euo pipefail
checkout=$(cd "$(dirname "$0")/../.." && pwd)
wheels=$(cd "${1:?usage: wheels.sh FOLDER PYTHON}" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH FLAREDISK
"$2" -m venv environment
export PATH=$scratch/environment/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1

# From a model to its light curve with the program, and back to alpha with a fit.
does_the_main_job() {
  local model=(be-outburst --set hydro.solver=viscous --set grid.n_r=40 --set grid.n_theta=24 --set grid.r_max=10
    --set observe.inclinations=30 --set observe.bands=K)
  environment/bin/flaredisk run "${model[@]}" --set time.end=0.4 --set output.history_rows=1 -q -o "$1" >/dev/null
  environment/bin/flaredisk-plot "$1" --kind light-curve >/dev/null
  # Status 1 says that so short a chain has not converged.
  environment/bin/flaredisk-fit "${model[@]}" "$1/photometry.csv" --error 0.005 --free disk.alpha=0.1:2 --steps 20 \
    -o "$1/fit" >log 2>&1 || [ $? = 1 ] || { cat log >&2 && exit 1; }
  python - "$1" <<'PYTHON'
import json, pathlib, sys
import flaredisk
package, folder = pathlib.Path(flaredisk.__file__).parent, pathlib.Path(sys.argv[1])
assert package.is_relative_to(sys.prefix) and (package / "_engine.pyi").exists() and (package / "py.typed").exists()
stored = flaredisk.load(folder)
assert (flaredisk.run(flaredisk.Model(stored))["density"].values == stored["density"].values).all()
assert abs(json.loads((folder / "fit/fit.json").read_text())["parameters"]["disk.alpha"]["median"] - 1) < 0.05
PYTHON
  echo "ok: $1 runs a model, and fits it"
}

pip install --quiet "$wheels"/flaredisk-*.whl
does_the_main_job wheel
pip uninstall --quiet --yes flaredisk

# A repository of the sources as they stand, which need not be committed, or be in git at all.
mkdir repository
tar -C "$checkout" -c --exclude='./build*' --exclude=./results --exclude=.git --exclude='.*_cache' . | tar -C repository -x
git -C repository init --quiet
git -C repository add --all
git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message sources
pip install --quiet "git+file://$scratch/repository"
does_the_main_job git-url
