#!/usr/bin/env bash
# Makes ./phasekit on an Ubuntu machine, from a wheel or else from the source in this folder.
# Gradescope runs it once, and a GitHub workflow on each push.
set -euo pipefail
cd "$(dirname "$0")"

has() { command -v "$1" >/dev/null; }
as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi; }
install_packages() {
    as_root apt-get update
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "$@"
}

rust_version='{{rust_version}}'

has_recent_rust() {
    has rustc && printf '%s\n' "$rust_version" "$(rustc --version | cut -d ' ' -f 2)" |
        sort --version-sort --check=quiet
}

install_rust() {
    if ! has rustup; then
        install_packages ca-certificates curl
        curl --proto '=https' --fail --silent --show-error https://sh.rustup.rs |
            sh -s -- -y --default-toolchain none
    fi
    rustup toolchain install "$rust_version" --profile minimal --no-self-update
    export RUSTUP_TOOLCHAIN="$rust_version"
}

build_phasekit() {
    export PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    has cc || install_packages build-essential
    has_recent_rust || install_rust
    # Cargo would start a compiler for each of the host's cores, whatever memory we have.
    export CARGO_BUILD_JOBS="${CARGO_BUILD_JOBS:-1}"
    local build
    build=$(mktemp -d)
    tar -xzf phasekit.tar.gz -C "$build"
    (cd "$build" && cargo build --release --locked --bin phasekit --target-dir target)
    cp "$build/target/release/phasekit" phasekit
    # The source holds a solution of every phase, which students' programs must not find.
    rm -rf "$build"
}

# A wheel is a zip, so this needs no pip and leaves the system's Python alone.
unpack_wheel() (
    unpacked=$(mktemp -d -p .)
    trap 'rm -rf "$unpacked"' EXIT
    python3 -m zipfile -e "$1" "$unpacked" &&
        mv "$unpacked"/*.data/scripts/phasekit "$unpacked" &&
        runs "$unpacked/phasekit" &&
        mv "$unpacked/phasekit" phasekit
)

# A zip may have lost the binary's mode.
runs() { [ -f "$1" ] && chmod +x "$1" && "$1" --version; }

# An assignment's starters need it too. Add what other languages need, such as default-jdk or nodejs.
has python3 || install_packages python3

runs ./phasekit && exit
shopt -s nullglob
while read -r wheel; do
    [ -f "$wheel" ] && unpack_wheel "$wheel" && exit
done < <(printf '%s\n' phasekit-*linux*_"$(uname -m)"*.whl | sort --version-sort --reverse)

if [ -f phasekit.tar.gz ]; then
    build_phasekit
elif [ -f phasekit ] || ! has phasekit; then
    {
        echo "setup.sh: this folder has no phasekit that runs on $(uname -m) Linux."
        for unfit in phasekit phasekit-*.whl; do
            [ ! -f "$unfit" ] || echo "  $unfit is damaged, or is for another or a newer system."
        done
        echo "Put phasekit-*-manylinux*_$(uname -m).whl beside setup.sh (see README.md)."
    } >&2
    exit 1
fi
