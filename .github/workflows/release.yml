name: Release

# Builds and tries a wheel and the app for each platform. A tag also attaches them to a draft release.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  # Through a pipe, Python on Windows would print in a code page that lacks "Łódź".
  PYTHONUTF8: "1"

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          # The workspace's rust-version. On Linux the build runs in a manylinux container.
          rust-toolchain: "1.95"
          manylinux: "2_28"
      - name: Test the wheel
        run: |
          python -m pip install dist/*.whl -r .ci/requirements-package.txt
          python -m pytest
      # The stable ABI lets the same wheel serve a later Python.
      - uses: actions/setup-python@v5
        with:
          python-version: "3.x"
      - name: Try it on the newest Python, with only what it requires
        run: |
          python -m pip install dist/*.whl
          python -c "import pmedian; print(pmedian.solve('data/example/customers.xlsx', 5))"
          pmedian solve data/example/customers.xlsx -p 5
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: dist

  # The command under the name pmedian-app, by which it opens the app on a double click.
  app:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The oldest runner, since a program needs at least the C library that it was built on.
          - { system: linux, runner: ubuntu-22.04, targets: x86_64-unknown-linux-gnu }
          - { system: macos, runner: macos-15, targets: aarch64-apple-darwin x86_64-apple-darwin }
          - { system: windows, runner: windows-2025, targets: x86_64-pc-windows-msvc }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      RUSTUP_TOOLCHAIN: "1.95"
      # Not every Windows has the C runtime's library.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
      TARGETS: ${{ matrix.targets }}
    steps:
      - uses: actions/checkout@v4
      - name: Build it
        run: |
          programs=()
          for target in $TARGETS; do
            rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$target"
            cargo build --release --locked --package pmedian-cli --target "$target"
            programs+=("target/$target/release/pmedian")
          done
          .ci/package-app ${{ matrix.system }} "${programs[@]}"
      - uses: actions/upload-artifact@v4
        with:
          name: app-${{ matrix.system }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: [wheel, app]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
