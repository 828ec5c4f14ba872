#!/usr/bin/env bash
# Usage: make-fixtures-5ccb754.sh BUILT_CHECKOUT FOLDER. Has that release write what it added to the formats.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
release=$(cd "$1" && pwd)
mkdir -p "$2" && cd "$2"
home=$(mktemp -d)
trap 'rm -r "$home"' EXIT
krut=(env -i PATH="$PATH" HOME="$home" XDG_RUNTIME_DIR="$home" node "$release/dist/cli/main.cjs")

node --input-type=module -e "
  import { buildProgram } from '$release/dist/cli/program.js';
  import { parseOption } from '$release/dist/config/settings.js';
  import { describeCommands } from '$here/commands.js';
  import { VALUES } from '$here/values.js';
  const meanings = (key, texts) => Object.fromEntries(texts.map((text) => [text, parseOption(key, text)[key]]));
  const values = Object.fromEntries(Object.entries(VALUES).map(([key, texts]) => [key, meanings(key, texts)]));
  console.log(JSON.stringify({ commands: describeCommands(buildProgram()), values }));" >flags.json

small=(--source demo --area 96x64+0+0 --fps 10 --sample-rate 8000 --channels 1 --max-file-duration 0.6)
for format in avi mov mp4; do
  codec=h264
  [[ $format != mov ]] || codec=mjpeg
  "${krut[@]}" record "${small[@]}" --codec $codec --duration 1.2 --format $format -o parts.$format
done
"${krut[@]}" record "${small[@]}" -o marked.mp4 -- "${krut[@]}" ctl mark "Log in"
