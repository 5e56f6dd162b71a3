#!/bin/sh
# Cross-compile for aarch64, and run `soilpress verify` there under qemu-user. It needs Debian, on another processor.
# Debian's arm64 Python is unpacked into build/aarch64, so the machine's own architectures stay as they are.
set -eu
work=$(pwd)/build/aarch64
root=$work/root
sh tools/ensure-command.sh aarch64-linux-gnu-gfortran gfortran-aarch64-linux-gnu
sh tools/ensure-command.sh qemu-aarch64 qemu-user

arm_apt() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State="$work/apt" -o Dir::State::status="$work/apt/status" -o Dir::Cache="$work/apt" "$@"
}

if [ ! -e "$work/ready" ]; then
    rm -rf "$work"
    mkdir -p "$work/apt/lists/partial" "$work/apt/archives/partial" "$root"
    touch "$work/apt/status"
    arm_apt update
    arm_apt install --yes --download-only --no-install-recommends python3 libpython3-dev libgfortran5 libstdc++6
    for package in "$work"/apt/archives/*.deb; do dpkg --extract "$package" "$root"; done
    [ -e "$root/lib" ] || ln -s usr/lib "$root/lib"

    cat > "$work/python" <<END
#!/bin/sh
PYTHONPATH="$work/packages:$work/site" exec qemu-aarch64 -L "$root" "$root/usr/bin/python3" "\$@"
END
    chmod +x "$work/python"
    cat > "$work/cross.ini" <<END
[binaries]
c = 'aarch64-linux-gnu-gcc'
fortran = 'aarch64-linux-gnu-gfortran'
strip = 'aarch64-linux-gnu-strip'
python = '$work/python'
exe_wrapper = ['qemu-aarch64', '-L', '$root']
[built-in options]
c_args = ['-idirafter', '$root/usr/include']
[host_machine]
system = 'linux'
cpu_family = 'aarch64'
cpu = 'aarch64'
endian = 'little'
END
    version=$("$work/python" -c 'import platform; print(platform.python_version())')
    python -m pip install --quiet --disable-pip-version-check --target "$work/packages" --only-binary :all: \
        --python-version "$version" --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 numpy scipy
    touch "$work/ready"
fi

python -m pip install --quiet --disable-pip-version-check --no-build-isolation --no-deps --upgrade --target "$work/site" \
    -Cbuild-dir="$work/meson" -Csetup-args=--cross-file="$work/cross.ini" .
"$work/python" -c 'import platform; print("On", platform.machine())'
"$work/python" -m soilpress verify
