version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gochecknoinits
    - misspell
    - unconvert
    - unparam
    - wastedassign
  settings:
    staticcheck:
      # QF lists optional refactorings, not faults.
      checks: [all, "-QF*"]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
