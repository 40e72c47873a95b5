"""Runs clang-tidy on each entry of some builds' compilation databases.

So it sees the kernels once for each tier. A later build adds only the files that are new.
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def is_clean(entry: dict[str, str]) -> bool:
    # GCC's --param means nothing to clang.
    flags = [each for each in shlex.split(entry["command"])[1:] if not each.startswith("--param")]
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
        entries += (each for each in listed if each["file"] not in known)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = sum(pool.map(is_clean, entries))
    print(f"clang-tidy: {clean} of {len(entries)} translation units are clean")
    sys.exit(not entries or clean < len(entries))


if __name__ == "__main__":
    main()
