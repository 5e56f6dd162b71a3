#!/bin/sh
# Print the path of the newest Python that is on the PATH, or that pyenv has.
set -eu
for folder in $(echo "$PATH" | tr : ' ') "${PYENV_ROOT:-$HOME/.pyenv}"/versions/*/bin; do
    for python in "$folder"/python3 "$folder"/python3.[0-9][0-9]; do
        "$python" -c 'import ensurepip, sys; print(sys.hexversion, sys._base_executable)' 2> /dev/null || true
    done
done | sort -n | tail -n 1 | cut -d ' ' -f 2-
