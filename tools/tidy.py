"""Runs clang-tidy on each entry of a compilation database, so on the kernels once for each tier."""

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
    entries = json.loads(Path(sys.argv[1], "compile_commands.json").read_text())
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = sum(pool.map(is_clean, entries))
    print(f"clang-tidy: {clean} of {len(entries)} translation units are clean")
    sys.exit(not entries or clean < len(entries))


if __name__ == "__main__":
    main()
