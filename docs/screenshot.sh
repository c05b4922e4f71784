#!/bin/sh
# Remakes docs/chart.png from the README's notebook, with Chromium.
set -eu
cd "$(dirname "$0")/.."
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT

awk '/^```/ { inside = $0 == "```go"; next } inside' README.md >"$dir/readme.go"
go run ./cmd/wardrop run "$dir/readme.go" --hide-code -o "$dir/readme.html"
echo '<style>header, figcaption { display: none !important } main, section, figure { margin: 0 !important; padding: 4px !important }</style>' >>"$dir/readme.html"

sandbox=
[ "$(id -u)" != 0 ] || sandbox=--no-sandbox # Chromium's sandbox refuses root
chromium --headless $sandbox --user-data-dir="$dir/profile" --host-resolver-rules='MAP * ~NOTFOUND' \
	--hide-scrollbars --window-size=640,480 --virtual-time-budget=5000 \
	--screenshot="$PWD/docs/chart.png" "file://$dir/readme.html"
