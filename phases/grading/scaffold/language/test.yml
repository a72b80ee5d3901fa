# Tests the language on each push. Put phasekit's wheel for Linux in .github/, beside setup.sh.
name: Test
on: [push, workflow_dispatch]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install phasekit
        run: |
          CARGO_BUILD_JOBS=default bash .github/setup.sh
      - name: Test
        run: |
          PATH="$PWD/.github:$PATH" phasekit test --coverage --junit results.xml
      - name: Keep the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: test-results
          path: results.xml
