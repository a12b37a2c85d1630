name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # On Ubuntu, chromium is a snap. Debian's is what the browser check is made for.
    container: debian:12
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y build-essential ca-certificates git python3-venv
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the upgrade check needs the first release
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
