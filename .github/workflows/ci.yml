name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22]
    env:
      # The tests start their own redis-server. Docker has a step of its own.
      GREEDI_TEST_DOCKER: "off"
      GREEDI_TEST_BROWSER: required
      GREEDI_TEST_NATIVE: required
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      # The runner's image already has Chrome, GCC and Docker.
      - name: Install Redis and Python's tools
        run: |
          sudo apt-get update
          sudo apt-get install --yes --no-install-recommends redis-server flake8 mypy \
            python3-{numpy,scipy,pandas,pytest,build,venv,pip,wheel}
      - run: npm ci --ignore-scripts --no-audit --no-fund
      - run: npm run lint
      - run: npm run typecheck
      - run: npm test
      - run: npm run test:slow
      - run: npm run test:native
      - run: packages/python/check.sh
        env:
          PYTHON: /usr/bin/python3
      - name: Test on Docker
        run: npx vitest run test/cluster/compose.test.ts test/cluster/storage.test.ts
        env:
          GREEDI_TEST_DOCKER: required
