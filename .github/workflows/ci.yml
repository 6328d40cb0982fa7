# Every push runs the checks. A tag also builds the release, tests each file on its own system, and
# attaches the files to the tag's release. docs/releasing.md describes the files.
name: CI

on: push

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # The scripts are written for Debian 12. Bubblewrap needs the privileges to make a namespace.
    container: &debian
      image: rust:1.95.0-bookworm
      options: --init --privileged
    steps:
      - uses: actions/checkout@v6
        with:
          # Cargo cannot install from a shallow clone, and one of the checks installs from git.
          fetch-depth: 0
      - &micromamba
        uses: mamba-org/setup-micromamba@v3
        with:
          init-shell: none
      # The checkout belongs to the runner's account, and the container runs as root.
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  linux-and-windows:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-24.04
    container: *debian
    steps:
      - uses: actions/checkout@v6
      - *micromamba
      - run: cargo xtask release --setup
      - run: cargo xtask release
      - uses: actions/upload-artifact@v7
        with:
          name: linux-and-windows
          path: target/artifacts

  macos:
    if: github.ref_type == 'tag'
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
      - &python
        uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install
      - run: cargo xtask release
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.runner }}
          path: target/artifacts

  test-on-arm:
    needs: linux-and-windows
    runs-on: ubuntu-24.04-arm
    container: *debian
    steps:
      - uses: actions/checkout@v6
      - &download
        uses: actions/download-artifact@v8
        with:
          name: linux-and-windows
          path: target/artifacts
      - run: cargo xtask release --setup
      - run: cargo xtask release --check-only

  # xtask needs Unix, so this job calls pip and pytest itself.
  test-on-windows:
    needs: linux-and-windows
    runs-on: windows-2025
    steps:
      - uses: actions/checkout@v6
      - *python
      - *download
      - run: pip install target/artifacts/*-win_amd64.whl -r crates/lz78-python/requirements-test.txt
      - run: pytest
        working-directory: crates/lz78-python

  attach:
    needs: [checks, macos, test-on-arm, test-on-windows]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_REPO: ${{ github.repository }}
      GH_TOKEN: ${{ github.token }}
    steps:
      - uses: actions/download-artifact@v8
      - run: cat ./*/SHA256SUMS >SHA256SUMS
      - run: gh release view "$GITHUB_REF_NAME" || gh release create "$GITHUB_REF_NAME" --verify-tag --notes ""
      - run: gh release upload "$GITHUB_REF_NAME" --clobber SHA256SUMS ./*/lz78*
