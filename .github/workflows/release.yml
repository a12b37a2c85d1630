name: Release

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  zip:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - name: The tag is the manifest's version
        run: test "v$(jq -r .version custom_components/signboard/manifest.json)" = "$GITHUB_REF_NAME"
      - run: scripts/build-zip
      - run: gh release upload "$GITHUB_REF_NAME" dist/signboard.zip
        env:
          GH_TOKEN: ${{ github.token }}
