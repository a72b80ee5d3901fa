# Builds a wheel and an archive for each system. A tag such as v0.1.0 also drafts a release of them.
name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: macos-15-intel, target: x86_64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      # A student's Windows may lack Visual C++'s run-time library.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          # Built against glibc 2.28, the binaries run on Ubuntu 20.04 and Debian 10.
          manylinux: "2_28"
          args: --release --out wheels
      - name: Install the wheel, and run the fixtures
        run: |
          python -m pip install --no-index wheels/*.whl
          phasekit test fixtures
      - name: Use the wheel away from the checkout
        if: runner.os == 'Linux'
        run: .ci/wheel wheels/*.whl
      - name: Check the tag against the version
        if: github.ref_type == 'tag'
        run: test "$(phasekit --version)" = "phasekit ${GITHUB_REF_NAME#v}"
      - name: Pack the same binaries with the manual and the files that it uses
        env:
          TARGET: ${{ matrix.target }}
          FORMAT: ${{ runner.os == 'Windows' && 'zip' || 'gztar' }}
        run: |
          name="$(phasekit --version | tr ' ' -)-$TARGET"
          mkdir -p "$name/bin"
          python -m zipfile --extract wheels/*.whl unpacked
          install -m 755 unpacked/*.data/scripts/* "$name/bin"
          cp -R README.md CHANGELOG.md course-notes fixtures grammar "$name"
          python -c 'import shutil, sys; shutil.make_archive("archives/" + sys.argv[1], sys.argv[2], ".", sys.argv[1])' "$name" "$FORMAT"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: |
            wheels/*
            archives/*
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          merge-multiple: true
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --notes 'See CHANGELOG.md.' wheels/* archives/*
