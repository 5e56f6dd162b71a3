#!/bin/sh
# usage: ensure-command.sh COMMAND PACKAGE
# Install Debian's package if the command is missing. Elsewhere, say what to run.
set -eu
command=$1
package=$2
has() { command -v "$1" >/dev/null 2>&1; }
has "$command" && exit 0

if has apt-get; then
    sudo=
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    if [ -z "$sudo" ] || has sudo; then
        echo "$command is missing. Installing it with: ${sudo:+sudo }apt-get install $package" >&2
        $sudo apt-get update -qq || echo "Some package lists were not updated; trying the install anyway." >&2
        exec $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$package"
    fi
    advice="su -c 'apt-get install $package'"
elif [ "$package" != gfortran ]; then advice="whatever installs the like of Debian's $package"
elif has dnf; then advice="sudo dnf install gcc-gfortran"
elif has pacman; then advice="sudo pacman -S gcc-fortran"
elif has zypper; then advice="sudo zypper install gcc-fortran"
elif has apk; then advice="sudo apk add gfortran"
elif has brew; then advice="brew install gcc"
else advice="conda install -c conda-forge gfortran"
fi
echo "$command is missing. Install it with this command, then run make again:" >&2
echo "    $advice" >&2
exit 1
