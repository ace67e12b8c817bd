version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - misspell
    - nilerr
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    misspell:
      mode: restricted
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: indent-error-flow
        - name: receiver-naming
        - name: context-as-argument
        - name: error-strings
        - name: redefines-builtin-id
  exclusions:
    presets:
      - std-error-handling
    rules:
      # These methods are documented once, on the interface that they satisfy.
      - linters: [revive]
        text: 'exported method \w+\.(Scope|Args|Receive|Size|Present|Check|Act) should have comment'
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable:
    - gofmt
