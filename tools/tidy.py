"""Runs clang-tidy on each entry of some builds' compilation databases.

So it sees the kernels once for each tier. A later build adds only the files that are new. The files
of a unity build are taken one by one the first time, since the analyser skips what is included.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ONLY_FOR_GCC = re.compile("--param|-fno-(gcse|rerun|thread)|-Wno-subobject")


def is_clean(entry: dict[str, str]) -> bool:
    flags = [each for each in shlex.split(entry["command"])[1:] if not ONLY_FOR_GCC.match(each)]
    command = ["clang-tidy", "--quiet", entry["file"], "--", *flags[: flags.index("-o")]]
    result = subprocess.run(command, cwd=entry["directory"], capture_output=True, text=True)
    if result.returncode:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def main() -> None:
    entries: list[dict[str, str]] = []
    for build in sys.argv[1:]:
        known = {each["file"] for each in entries}
        listed = json.loads(Path(build, "compile_commands.json").read_text())
        for entry in listed:
            text = Path(entry["file"]).read_text() if "/Unity/" in entry["file"] else ""
            parts = re.findall('#include "(.*)"', text) or [entry["file"]]
            if not {each["file"] for each in entries}.issuperset(parts):
                entries += (entry | {"file": part} for part in parts)
            elif not known.issuperset(parts):
                entries.append(entry)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = sum(pool.map(is_clean, entries))
    print(f"clang-tidy: {clean} of {len(entries)} translation units are clean")
    sys.exit(not entries or clean < len(entries))


if __name__ == "__main__":
    main()
