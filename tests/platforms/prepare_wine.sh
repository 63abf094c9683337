#!/usr/bin/env bash
# Installs this checkout into conda-forge's Python for Windows, under Wine, in the given folder.
set -euo pipefail
for program in wine micromamba x86_64-w64-mingw32-gcc; do
  command -v $program >/dev/null || { echo "This needs $program on PATH." >&2; exit 2; }
done
mkdir -p "$1"
here=$(cd "$(dirname "$0")" && pwd) folder=$(cd "$1" && pwd)
cd "$here/../.."
version=3.12
export WINEPREFIX=$folder/prefix WINEDEBUG=-all WINEDLLOVERRIDES='ucrtbase=n,b;mscoree=;mshtml='

if [[ ! -e $folder/ready ]]; then
  rm -rf "$folder/python"
  micromamba create --yes --quiet --platform win-64 --prefix "$folder/python" \
    --override-channels --channel conda-forge python=$version
  rm -f "$folder/python/DLLs/_wmi.pyd"  # It fails under Wine, and Python can do without it.
  x86_64-w64-mingw32-gcc -shared -o "$folder/python/bcryptprimitives.dll" "$here/process_prng.c"
  wineboot --init
  wine winecfg -v win10
  touch "$folder/ready"
fi

# pip judges markers by this machine, so what only Windows needs is named.
rm -rf "$folder"/wheels/mitooshi-* build/lib
.venv/bin/pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$folder/wheels" .
.venv/bin/pip download --quiet --constraint constraints.txt --dest "$folder/wheels" \
  --platform win_amd64 --python-version $version --only-binary :all: \
  "$folder"/wheels/mitooshi-*.whl waitress colorama tzdata pip

# Under Wine, Python starts only if its standard streams are pipes.
windows_pip() {
  : | env -u PIP_FIND_LINKS wine "$folder/python/python.exe" "$(echo "$folder"/wheels/pip-*.whl)/pip" \
    --isolated install --quiet --no-warn-script-location --no-compile \
    --no-index --find-links "Z:$folder/wheels" "$@" 2>&1 | cat
}
windows_pip mitooshi
windows_pip --force-reinstall --no-deps mitooshi
