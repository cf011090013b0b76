#!/usr/bin/env bash
# Takes the screenshot app.png again. It needs `pmedian` and `chromium` on the path.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
work=$(mktemp -d)
cp ../../data/example/customers.xlsx "$work"
cat >"$work/study.toml" <<'STUDY'
file = "customers.xlsx"
p = 5
pin = ["12.1,49.02"]

[scenarios."Six depots"]
p = 6
STUDY

pmedian app "$work/study.toml" --no-open >"$work/address" &
trap 'kill $!; rm -rf "$work"' EXIT
until [[ -s $work/address ]]; do
    kill -0 $!
    sleep 0.1
done

flags=(--headless --disable-gpu --disable-background-networking --hide-scrollbars --user-data-dir="$work/profile")
# Chromium will not start its sandbox as root.
((EUID != 0)) || flags+=(--no-sandbox)
chromium "${flags[@]}" --window-size=1440,900 --virtual-time-budget=5000 --screenshot=app.png "$(<"$work/address")"
