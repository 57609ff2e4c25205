# Sourced by the other scripts. `use_venv LOCK_FILE` makes .venv and fills it, unless it is current.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

find_python() {
    for candidate in "${PYTHON:-python3}" python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "jpvenue needs Python 3.11 or later. Install it, or name it in PYTHON." >&2
    return 2
}

use_venv() {
    local lock="$root/$1" stamp="$venv/.installed-$1" wanted python
    wanted="$root $(cat "$lock" "$root/pyproject.toml" | cksum)"
    [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && return
    echo "Installing into $venv ..." >&2
    if [ ! -x "$venv/bin/python" ]; then
        python=$(find_python)
        "$python" -m venv "$venv" >&2
    fi
    "$venv/bin/python" -m pip install -qq --disable-pip-version-check -r "$lock" -e "$root" >&2
    "$venv/bin/python" -m compileall -q "$root/src" >&2
    echo "$wanted" >"$stamp"
}
