#!/usr/bin/env bash
# Lints, type-checks and tests the Python package against the command in dist/.
# With --install, as root on Debian, it first installs what it needs.
set -euo pipefail
cd "$(dirname "$0")"
python=${PYTHON:-python3}

if [ "${1:-}" = --install ]; then
  python=/usr/bin/python3
  packages=(flake8 mypy redis-server python3-{numpy,scipy,pandas,pytest,build,venv,pip,wheel})
  if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
    apt-get update -qq >/dev/null
    DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
  fi
fi

"$python" -m flake8 . ../../examples/python.py
"$python" -m mypy
"$python" -m pytest --quiet
