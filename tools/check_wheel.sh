#!/usr/bin/env bash
# Installs a built wheel, then the git repository, into a clean environment outside the checkout,
# and runs the main command with the package and the home folder read-only.
set -euo pipefail
python=$(realpath -s "$1")
checkout=$PWD
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT

mkdir "$scratch"/{source,home,tmp,work}
cp -r optiwall pyproject.toml README.md LICENSE "$scratch/source"
"$python" -m build --wheel --outdir "$scratch" "$scratch/source" >"$scratch/build.log" 2>&1 ||
  { cat "$scratch/build.log"; exit 1; }
contents=$("$python" -m zipfile -l "$scratch"/*.whl)
grep -q optiwall/py.typed <<<"$contents"
grep -q LICENSE <<<"$contents"

"$python" -m venv "$scratch/env"
install() { "$scratch/env/bin/pip" install --quiet --disable-pip-version-check "$@"; }
# Root would write to read-only folders all the same, unless it gives up that power.
unprivileged=()
if [ "$(id -u)" = 0 ]; then unprivileged=(setpriv --bounding-set=-dac_override --inh-caps=-dac_override); fi

run_read_only() {
  chmod -R a-w "$scratch/env" "$scratch/home"
  (cd "$scratch/work" && rm -rf r &&
    ! ${unprivileged[@]+"${unprivileged[@]}"} touch "$scratch/home/probe" 2>/dev/null &&
    ${unprivileged[@]+"${unprivileged[@]}"} env -i HOME="$scratch/home" TMPDIR="$scratch/tmp" LANG=C.UTF-8 \
      "$scratch/env/bin/optiwall" optimise --target 52 --out r >answer.txt &&
    grep -q "Recommended for Rw 52" answer.txt && grep -q "<svg" r/report.html)
  chmod -R u+w "$scratch/env"
  echo "$1: works"
}

install -c constraints.txt "$scratch"/*.whl
run_read_only "from the wheel"
install --force-reinstall --no-deps "git+file://$checkout"
run_read_only "from a git URL"
