# Sourced by the scripts. Puts uv, Python 3.14 and the environments under .toolchain/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
toolchain=${SIGNBOARD_TOOLCHAIN:-$PWD/.toolchain}
export UV_PYTHON_INSTALL_DIR=$toolchain/python
unset PYTHONDONTWRITEBYTECODE # or every start would compile all of Home Assistant again
export UV=$toolchain/uv/bin/uv

# GNU timeout, where there is one.
within() {
  if command -v timeout >/dev/null; then timeout --foreground -k 20 "$@"; else "${@:2}"; fi
}

get_uv() {
  [[ -x $UV ]] && return
  mkdir -p "$toolchain/uv/bin"
  if command -v uv >/dev/null; then
    ln -sf "$(command -v uv)" "$UV"
  elif python3 -m venv "$toolchain/uv" >/dev/null; then
    within 600 "$toolchain/uv/bin/pip" install --quiet uv==0.13.15
  else
    within 600 python3 -m pip install --quiet --upgrade --target "$toolchain/uv" uv==0.13.15
  fi
}

# Prints a Python that Home Assistant accepts: the machine's, else uv's, else Debian's.
get_python() {
  local wanted='>=3.14.2,<3.15' debian=$toolchain/debian
  if [[ ! -e $debian/ready ]]; then
    "$UV" python find --system --no-project "$wanted" 2>/dev/null && return
    UV_HTTP_RETRIES=0 within 300 "$UV" python install --quiet --no-bin "$wanted" 2>/dev/null &&
      "$UV" python find --system --no-project "$wanted" && return
    echo "Unpacking Python 3.14 from Debian's packages" >&2
    scripts/lib/debian-python "$debian" >&2 || return
  fi
  echo "$debian/usr/bin/python3.14"
}

# use_environment GROUP: makes the dependency group's environment, and puts it first on PATH.
use_environment() {
  local group=$1 python stamp
  local environment=$toolchain/$group
  mkdir -p "$toolchain"
  exec 9>"$toolchain/lock" # two scripts may be started at once
  if command -v flock >/dev/null; then flock --wait 1800 9; fi
  get_uv
  stamp=$(cat pyproject.toml custom_components/signboard/manifest.json devtools/requirements.py | cksum)
  if [[ $(cat "$environment/stamp" 2>/dev/null) != "$stamp" ]]; then
    echo "Setting up the $group environment" >&2
    python=$(get_python)
    "$UV" venv --quiet --clear --no-project --python "$python" "$environment"
    within 1500 "$UV" pip install --quiet --python "$environment" --group "$group"
    if [[ $group == test ]]; then
      within 1500 "$UV" pip install --quiet --python "$environment" --no-deps --group test-no-deps
    fi
    if [[ $group != emulator ]]; then
      "$environment/bin/python" -m devtools.requirements "$group" >"$environment/requirements.txt"
      within 1500 "$UV" pip install --quiet --python "$environment" -r "$environment/requirements.txt"
    fi
    echo "$stamp" >"$environment/stamp"
  fi
  exec 9>&-
  PATH=$environment/bin:$PATH
}
