# Builds a tag's binaries and pages, and attaches them to its release.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  release:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-go@v6
        with:
          go-version: stable
          cache: false # nothing from another run may reach a release
      - name: Build
        run: .ci/release "$GITHUB_REF_NAME" dist
      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          notes="Built with $(go env GOVERSION). With that version of Go, .ci/release gives the same bytes."
          if gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1; then # it was made by hand, with the tag
            gh release upload "$GITHUB_REF_NAME" dist/*
          else
            gh release create "$GITHUB_REF_NAME" --verify-tag --notes "$notes" dist/*
          fi
