"""What Linux can find out about macOS and Windows: that the core compiles, and pip finds wheels."""

import json
import os
import shlex
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from support.system import must, program

pytestmark = pytest.mark.installs

PROJECT = Path(__file__).parents[2]
ONLY_THE_CORE = "-DACUTANCE_WERROR=ON", "-DACUTANCE_PLUGINS=OFF", "-DACUTANCE_SHARED_LIBRARY=OFF"


@pytest.mark.parametrize(("cpu", "tier"), [("x86_64", "avx512vbmi"), ("aarch64", "neon")])
def test_the_core_compiles_for_macos(tmp_path, cpu, tier):
    zig = "--toolchain", PROJECT / "cmake/zig.cmake", f"-DZIG_TARGET={cpu}-macos.11.0"
    must(
        "cmake",
        "-S",
        PROJECT,
        "-B",
        tmp_path,
        "-GNinja",
        *zig,
        *ONLY_THE_CORE,
        "-DACUTANCE_TESTS=ON",
    )
    must("cmake", "--build", tmp_path, "--target", "acutance_static", "acutance_core")
    library = tmp_path / "libacutance.a"
    assert f"Arch: {cpu}" in must(program("llvm-readobj", "llvm"), library)
    assert f"acutance::{tier}::" in must("llvm-nm", "--demangle", library)


def test_clang_cl_is_given_each_tiers_instructions(tmp_path):
    """Microsoft's headers are not here, so only a line is compiled with each tier's flags."""
    (compiler := tmp_path / "clang-cl").symlink_to(program("clang", "clang"))
    settings = {
        "SYSTEM_NAME": "Windows",
        "C_COMPILER": compiler,
        "CXX_COMPILER": compiler,
        "AR": program("llvm-lib-14", "llvm"),
        "RC_COMPILER": program("llvm-rc", "llvm"),
        "CXX_COMPILER_LAUNCHER": "",
        "C_COMPILER_LAUNCHER": "",
        "TRY_COMPILE_TARGET_TYPE": "STATIC_LIBRARY",
        "EXPORT_COMPILE_COMMANDS": "ON",
    }
    options = (f"-DCMAKE_{name}={value}" for name, value in settings.items())
    must("cmake", "-S", PROJECT, "-B", tmp_path / "b", "-GNinja", *options, *ONLY_THE_CORE)
    entries = json.loads((tmp_path / "b/compile_commands.json").read_text())
    needs = {
        "SSE4": "_mm_packus_epi32(_mm_setzero_si128(), _mm_setzero_si128())",
        "AVX2": "_mm256_abs_epi16(_mm256_setzero_si256())",
        "AVX512": "_mm512_abs_epi16(_mm512_setzero_si512())",
        "AVX512VBMI": "_mm512_dpbusd_epi32({}, {}, _mm512_permutexvar_epi8({}, {}))",
    }
    for tier, call in needs.items():
        words = next(
            w for each in entries if f"-DACUTANCE_FOR_{tier}" in (w := shlex.split(each["command"]))
        )
        flags = words[: next(i for i, word in enumerate(words) if word.startswith("/Fo"))]
        (tmp_path / "a.cpp").write_text(f"#include <immintrin.h>\nauto f() {{ return {call}; }}")
        must(*flags, "/WX", "/clang:-ffreestanding", "/c", "a.cpp", cwd=tmp_path)


def test_the_workflow_passes_actionlint():
    built = PROJECT / "build/actionlint/bin/actionlint"
    actionlint = built if built.exists() else program("actionlint", "actionlint")
    must(actionlint, *PROJECT.glob(".github/workflows/*.yml"))


def mac(version, cpu):
    kernel = f"Darwin Kernel Version {version + 9}.6.0: Mon Jul 29"
    markers = {"sys_platform": "darwin", "platform_machine": cpu, "platform_version": kernel}
    platform = f"{cpu.replace('arm64', 'aarch64')}-apple-darwin"
    return pytest.param(platform, markers, f"{version}.0", id=f"macos-{version}-{cpu}")


@pytest.mark.parametrize("python", ["3.11", "3.15"])
@pytest.mark.parametrize(
    ("platform", "markers", "macos"),
    [
        ("x86_64-manylinux_2_28", {}, ""),
        ("aarch64-manylinux_2_28", {"platform_machine": "aarch64"}, ""),
        ("x86_64-pc-windows-msvc", {"sys_platform": "win32", "platform_machine": "AMD64"}, ""),
        *(mac(version, "x86_64") for version in (12, 13, 14, 15)),
        *(mac(version, "arm64") for version in (12, 13, 14, 15)),
    ],
)
def test_the_newest_libraries_allowed_are_wheels(python, platform, markers, macos):
    """pip takes the newest release even if it must compile that. So does uv, unless it is told."""
    wanted = []
    for line in tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]:
        each = Requirement(line)
        if each.marker is None or each.marker.evaluate(markers):  # uv knows no kernel's version
            wanted.append(f"{each.name}{each.specifier}")
    command = (
        "uv",
        "pip",
        "compile",
        "-",
        "--no-header",
        "--no-annotate",
        f"--python={sys.executable}",
    )
    target = f"--python-platform={platform}", f"--python-version={python}"
    options = {"input": "\n".join(wanted), "env": os.environ | {"MACOSX_DEPLOYMENT_TARGET": macos}}
    newest = must(*command, *target, **options)
    assert "opencv-python==" in newest
    assert must(*command, *target, "--only-binary=:all:", **options) == newest
