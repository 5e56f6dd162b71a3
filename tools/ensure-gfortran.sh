#!/bin/sh
# Install gfortran through apt if it is missing; elsewhere, print the command to run.
set -eu
has() { command -v "$1" >/dev/null 2>&1; }
has "${FC:-gfortran}" && exit 0

if has apt-get; then
    sudo=
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    if [ -z "$sudo" ] || has sudo; then
        echo "gfortran is missing. Installing it with: ${sudo:+sudo }apt-get install gfortran" >&2
        $sudo apt-get update -qq || echo "Some package lists were not updated; trying the install anyway." >&2
        exec $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq gfortran
    fi
    advice="su -c 'apt-get install gfortran'"
elif has dnf; then advice="sudo dnf install gcc-gfortran"
elif has pacman; then advice="sudo pacman -S gcc-fortran"
elif has zypper; then advice="sudo zypper install gcc-fortran"
elif has apk; then advice="sudo apk add gfortran"
elif has brew; then advice="brew install gcc"
else advice="conda install -c conda-forge gfortran"
fi
echo "gfortran is missing. Install it with this command, then run make again:" >&2
echo "    $advice" >&2
exit 1
