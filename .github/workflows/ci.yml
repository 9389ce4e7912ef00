name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      # Ubuntu's chromium package is a snap, which cannot use the test's profile in /tmp. The runner has Chrome.
      CHROMIUM: google-chrome
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      # Only the checks of loaders use Node 22. The next setup-node puts Node 20 first on the PATH.
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: echo "NODE_22=$(command -v node)" >> "$GITHUB_ENV"
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      - run: .ci/run
