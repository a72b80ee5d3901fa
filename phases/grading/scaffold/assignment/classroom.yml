# Grades starter/ on each push, and reports the points to GitHub Classroom.
name: Autograding Tests
on: [push, repository_dispatch, workflow_dispatch]

permissions:
  actions: read
  checks: write
  contents: read

jobs:
  # GitHub Classroom looks for a job of this name.
  run-autograding-tests:
    if: github.actor != 'github-classroom[bot]'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/cache@v4
        if: hashFiles('phasekit.tar.gz') != ''
        with:
          path: phasekit
          key: phasekit-${{ hashFiles('phasekit.tar.gz') }}
      - name: Install phasekit
        run: bash setup.sh
      - name: Grade
        id: grade
        run: |
          PATH="$PWD:$PATH" phasekit grade . starter --gradescope "$RUNNER_TEMP/results.json"
          points=$(jq -r '
            [.tests[] | {name, score, max_score, status: (if .status == "passed" then "pass" else "fail" end)}]
            | {version: 1, status: (if all(.status == "pass") then "pass" else "fail" end),
               max_score: (map(.max_score) | add), tests: .}
            | @base64' "$RUNNER_TEMP/results.json")
          echo "result=$points" >> "$GITHUB_OUTPUT"
      - name: Report the points
        uses: classroom-resources/autograding-grading-reporter@v1
        env:
          GRADE_RESULTS: ${{ steps.grade.outputs.result }}
        with:
          runners: grade
