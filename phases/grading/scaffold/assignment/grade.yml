# Grades starter/ on each push, and shows the marks in the job's summary.
name: Grade
on: [push, workflow_dispatch]

permissions:
  contents: read

jobs:
  grade:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/cache@v5
        if: hashFiles('phasekit.tar.gz') != ''
        with:
          path: phasekit
          key: phasekit-${{ hashFiles('phasekit.tar.gz', 'phasekit-*.whl') }}
      - name: Install phasekit
        run: |
          CARGO_BUILD_JOBS=default bash setup.sh
      # The feedback quotes students' programs, which must not give commands through the log.
      - name: Grade
        timeout-minutes: 15
        run: |
          PATH="$PWD:$PATH" phasekit grade . starter --memory 6144 \
            --gradescope "$RUNNER_TEMP/results.json" >/dev/null
      # Also after a failure or a timeout, since the file then has the cause or the marks so far.
      - name: Show the marks
        if: always()
        run: |
          jq --raw-output '
            def verbatim: [splits("\r\n|[\r\n]") | "    " + .] | join("\n");
            def sum(points): map(points) | add * 100 | round / 100;
            if .score then
              "## \(.score) of \(.tests | sum(.max_score))\n",
              "| Phase | Points | Of |\n|---|--:|--:|",
              (("lex", "parse", "rpn", "exec", "exercises") as $phase
                | .tests | map(select(.name | startswith($phase + " points"))) | select(any)
                | "| \($phase) | \(sum(.score)) | \(sum(.max_score)) |")
            else "## No mark" end,
            "", (.output | verbatim),
            (.tests | map(select(.visibility == "visible" and .status == "failed" and .max_score == 0))
              | select(any) | "\n### What to mend first\n",
                (.[:30][] | "\(.name)\n\(.output)\n" | verbatim))
          ' "$RUNNER_TEMP/results.json" >>"$GITHUB_STEP_SUMMARY"
