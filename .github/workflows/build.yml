name: Build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: cargo xtask test

  package:
    strategy:
      fail-fast: false
      matrix:
        # An old Linux, so that the archive asks for an old C library.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: cargo xtask package
      - run: target/release/bandkin render assets/demo.txt -o target/demo.wav
      - uses: actions/upload-artifact@v4
        with:
          name: bandkin-${{ runner.os }}
          path: |
            target/package/*.tar.gz
            target/package/*.zip
          if-no-files-found: error
