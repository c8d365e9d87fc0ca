version: "2"
linters:
  default: standard
  enable:
    - depguard
  exclusions:
    presets:
      - std-error-handling
  settings:
    depguard:
      # The direction of imports, as docs/architecture.md gives it.
      rules:
        flags:
          files: ["!**/cmd/hss/*.go", "!**/cmd/hss/internal/manual/*.go"]
          deny:
            - {pkg: github.com/urfave/cli, desc: only main and manual know the flag library}
        terminal:
          files: ["!$test", "!**/cmd/hss/internal/terminal/*.go"]
          deny:
            - {pkg: golang.org/x/term, desc: only terminal touches the terminal}
            - {pkg: github.com/schollz/progressbar, desc: only terminal touches the terminal}
        browser:
          files: ["!**/cmd/hss/page/wasm/**"]
          deny:
            - {pkg: syscall/js, desc: only page/wasm touches the browser}
        silent-packages:
          files:
            - "!$test"
            - "!**/cmd/hss/*.go"
            - "!**/cmd/hss/internal/{keyprompt,output,process}/*.go"
          deny:
            - {pkg: github.com/hss/hss/cmd/hss/internal/terminal, desc: this package never prints or prompts}
            - {pkg: github.com/hss/hss/cmd/hss/internal/keyprompt, desc: this package is handed a function}
            - {pkg: github.com/hss/hss/cmd/hss/internal/output, desc: only main chooses an output}
            - {pkg: github.com/hss/hss/cmd/hss/internal/process, desc: only main ends the process}
            - {pkg: github.com/hss/hss/cmd/hss/internal/disk, desc: this package is handed an fs.FS}
        reading-packages:
          files:
            - "!$test"
            - "**/cmd/hss/internal/{agekeys,gather,guide,readout,recoverpage,recovery,report,scan,transport}/**"
          deny:
            - {pkg: github.com/hss/hss/cmd/hss/internal/staging, desc: a package that reads writes no file}
            - {pkg: github.com/hss/hss/cmd/hss/internal/deal, desc: a package that reads writes no file}
            - {pkg: github.com/hss/hss/cmd/hss/internal/paper, desc: a package that reads draws nothing}
        dealing:
          files: ["!$test", "**/cmd/hss/internal/{deal,filename,paper,policy,seedphrase}/**"]
          deny:
            - {pkg: github.com/hss/hss/cmd/hss/internal/staging, desc: a web page deals with no disk}
        below-report:
          files: ["!$test", "**/cmd/hss/internal/{agekeys,gather,recovery,scan,transport}/**"]
          deny:
            - {pkg: github.com/hss/hss/cmd/hss/internal/report, desc: values go to report and never the reverse}
        library:
          files: ["!$test", "!**/cmd/**", "!**/examples/**", "!**/scheme/policyfile/**"]
          deny:
            - {pkg: github.com/hss/hss/cmd, desc: the library does not know the command}
            - {pkg: github.com/hss/hss/scheme/policyfile, desc: importing share links no YAML}
            - {pkg: filippo.io/age, desc: importing share links no age}
            - {pkg: image, desc: importing share links no image code}
        # The binary format knows nothing of text, and text and mending nothing of the binary format.
        share-wire:
          files: ["!$test", "**/share/internal/wire/*.go"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/fxamacker/cbor/v2
            - golang.org/x/crypto/blake2b
            - github.com/hss/hss/internal/
            - github.com/hss/hss/scheme$
        share-line:
          files: ["!$test", "**/internal/textform/line/*.go"]
          list-mode: strict
          allow:
            - $gostd
        share-ocr:
          files: ["!$test", "**/internal/textform/ocr/*.go"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/hss/hss/internal/wiping
            - github.com/hss/hss/internal/textform/line
        share-text:
          files: ["!$test", "**/internal/textform/text/*.go"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/hss/hss/internal/plaintext
            - github.com/hss/hss/internal/wiping
            - github.com/hss/hss/internal/textform/line
        share-mend:
          files: ["!$test", "**/internal/textform/mend/*.go"]
          list-mode: strict
          allow:
            - $gostd
            - github.com/hss/hss/internal/wiping
            - github.com/hss/hss/internal/textform/line
            - github.com/hss/hss/internal/textform/ocr
            - github.com/hss/hss/internal/textform/text
        no-curves:
          files:
            - "!$test"
            - "**/internal/jointfile/*.go"
            - "**/cmd/hss/internal/{gather,guide,recoverpage,recovery,report}/**"
          deny:
            - {pkg: github.com/hss/hss/share/vss, desc: the recovery page links no code for joint keys}
            - {pkg: github.com/hss/hss/cmd/hss/internal/joint, desc: the recovery page links no code for joint keys}
        mathematics:
          files: ["!$test", "**/field/**", "**/matroid/**"]
          deny:
            - {pkg: github.com/hss/hss/scheme, desc: scheme builds on the mathematics}
formatters:
  enable:
    - gofmt
