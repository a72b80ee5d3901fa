#!/usr/bin/env bash
# Prepares an Ubuntu machine for grading: Gradescope runs it once, the GitHub workflow on each push.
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

# What the students' phases need. Add to it for other languages, such as default-jdk or nodejs.
has python3 || install_packages python3

# A zip may have lost the binary's mode.
[ ! -f phasekit ] || chmod +x phasekit
if ./phasekit --version 2>/dev/null; then
    exit 0
elif [ -f phasekit.tar.gz ]; then
    build_phasekit
elif [ -f phasekit ]; then
    echo 'setup.sh: ./phasekit does not run on this machine; add phasekit.tar.gz (see README.md)' >&2
    exit 1
elif ! has phasekit; then
    echo 'setup.sh: the assignment has neither phasekit nor phasekit.tar.gz (see README.md)' >&2
    exit 1
fi
