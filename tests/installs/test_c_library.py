"""The C library as its users get it: installed, and built into programs outside the tree."""

import os
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import acutance as ac
from support.pictures import texture
from support.system import must, program, run

pytestmark = pytest.mark.installs

PROJECT = Path(__file__).parents[2]
EXAMPLES = PROJECT / "cpp/examples"
AROUND_THE_EXAMPLES = """
#include <acutance.h>
#include <stdio.h>
#include <stdlib.h>
static unsigned char pixels[720][1280], result[1280], memory[1 << 16];
static int height = 720, rows_read;
static void check(acutance_status status) { if (status != ACUTANCE_OK) exit(1); }
static const void* read_row(void) { return pixels[rows_read++]; }
static void show_row(int y, const void* row) { fwrite(row, 1280, 1, stdout); }
int main(void) { check(!fread(pixels, sizeof pixels, 1, stdin)); %s %s }
"""


def build(source, folder, *options):
    must("cmake", "-S", source, "-B", folder, "-G", "Ninja", "-DACUTANCE_WERROR=ON", *options)
    must("cmake", "--build", folder)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    compilers = f"-DCMAKE_C_COMPILER={program('clang', 'clang')}", "-DCMAKE_CXX_COMPILER=clang++"
    built = PROJECT / "build/installing-c"
    shutil.rmtree(built, ignore_errors=True)
    build(PROJECT, built, *compilers, "-DCMAKE_INSTALL_LIBDIR=lib")
    must("cmake", "--install", built, "--prefix", folder / "prefix")
    shutil.rmtree(built)
    return folder / "prefix"


def assert_sharpens(example, **options):
    picture, head = texture((31, 77)), b"P5\n77 31\n255\n"
    result = run(example, input=head + picture.tobytes(), text=False, **options)
    assert result.stdout == head + ac.sharpen(picture, "rational").tobytes()


def test_find_package(prefix, tmp_path):
    shutil.copytree(EXAMPLES / "frames", tmp_path / "example")
    build(tmp_path / "example", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    for kind in "static", "shared":
        assert_sharpens(tmp_path / f"build/sharpen_pgm_{kind}")


@pytest.mark.parametrize("linking", [[], ["-static"]])
def test_pkg_config_and_strict_c99(prefix, tmp_path, linking):
    places = {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}
    config = program("pkg-config", "pkgconf"), "--cflags", "--libs", "acutance"
    flags = shlex.split(must(*config, env=os.environ | places))
    strict = "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"
    must("cc", *strict, *linking, EXAMPLES / "frames/sharpen_pgm.c", *flags, "-o", tmp_path / "a")
    assert_sharpens(tmp_path / "a", env=places)


def test_the_manuals_examples(prefix, tmp_path):
    whole, by_rows = re.findall("```c\n(.*?)```", (PROJECT / "docs/embedding.md").read_text(), re.S)
    (tmp_path / "a.c").write_text(AROUND_THE_EXAMPLES % (whole, by_rows))
    must(
        "cc",
        "-Wall",
        "-Werror",
        f"-I{prefix}/include",
        "a.c",
        prefix / "lib/libacutance.a",
        "-lm",
        cwd=tmp_path,
    )
    once = ac.sharpen(picture := texture((720, 1280)), "rational")
    result = run(tmp_path / "a.out", input=picture.tobytes(), text=False)
    assert result.stdout == ac.sharpen(once, "rational").tobytes()


def test_only_the_api_is_exported_and_no_runtime_is_needed(prefix):
    library = prefix / "lib/libacutance.so"
    exported = must("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split()
    declared = re.findall(r"API .*\b(acutance_\w+)\(", (prefix / "include/acutance.h").read_text())
    assert sorted(exported) == sorted(declared)
    needed = must("nm", "--dynamic", "--undefined-only", library)
    assert not re.search(r"alloc|pthread|_Z|__cxa_(?!finalize)|_Unwind", needed)


def test_the_plugins_are_installed_and_export_only_what_their_hosts_call(prefix):
    program("gst-launch-1.0", "gstreamer1.0-tools")
    for name, own in {
        "frei0r-1/acutance": "f0r_",
        "gstreamer-1.0/libgstacutance": "gst_plugin_",
    }.items():
        plugin = prefix / f"lib/{name}.so"
        exported = must(
            "nm", "--dynamic", "--defined-only", "--format=just-symbols", plugin
        ).split()
        assert {each[: len(own)] for each in exported} == {own}
        assert "libacutance" not in must("readelf", "--dynamic", plugin)


def test_a_plugin_whose_host_is_missing_is_skipped_with_a_message(tmp_path):
    nowhere = f"-DCMAKE_FIND_ROOT_PATH={tmp_path}", "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"
    environment = os.environ | {"PKG_CONFIG_LIBDIR": str(tmp_path)}
    result = run("cmake", "-S", PROJECT, "-B", tmp_path, *nowhere, env=environment)
    assert result.returncode == 0
    assert re.findall("Skipping the (\\w+)", result.stderr) == ["frei0r", "GStreamer"]


def test_a_build_without_auto_has_none_of_its_weights(prefix, tmp_path):
    assert "acutance::models" in must("nm", "--demangle", prefix / "lib/libacutance.a")
    build(
        PROJECT,
        tmp_path,
        "-DACUTANCE_WITHOUT=auto;gaussian;matched;laplacian",
        "-DACUTANCE_PLUGINS=OFF",
    )
    assert "acutance::models" not in must("nm", "--demangle", tmp_path / "libacutance.a")


def test_no_function_of_a_wide_tier_could_stand_in_for_a_narrow_ones(prefix):
    """Of an inline function that several objects have, the linker keeps any one."""
    listing = must("nm", "--demangle", "--defined-only", prefix / "lib/libacutance.a")
    objects = [each for each in listing.split("\n\n") if re.search("::(sse4|avx|neon)", each)]
    shared = [name for each in objects for name in re.findall(" W (.*)", each)]
    assert objects
    assert [name for name in shared if not re.search(r"::(sse4|avx\w+|neon)::|Tier\)", name)] == []


def test_a_cortex_m4_gives_the_same_bytes_in_4_kib_of_ram_and_16_of_code(tmp_path):
    program("arm-none-eabi-g++", "gcc-arm-none-eabi")
    build(EXAMPLES / "cortex-m4", tmp_path, "--toolchain", "toolchain.cmake")
    code, data, zeroed = map(int, must("arm-none-eabi-size", tmp_path / "camera").split()[6:9])
    assert code <= 16 << 10
    assert data + zeroed <= 4 << 10  # the stack is a part of it

    frames = np.array([texture((480, 640), seed=seed) for seed in range(2)])
    frames.tofile(tmp_path / "sensor.raw")
    board = program("qemu-system-arm", "qemu-system-arm"), "-M", "mps2-an386", "-nographic"
    must(*board, "-semihosting", "-kernel", "camera", cwd=tmp_path)
    expected = b"".join(ac.sharpen(each, "rational").tobytes() for each in frames)
    assert (tmp_path / "display.raw").read_bytes() == expected


def test_a_freestanding_build_of_every_filter_needs_only_three_functions(tmp_path):
    program("arm-none-eabi-g++", "gcc-arm-none-eabi")
    toolchain = "--toolchain", EXAMPLES / "cortex-m4/toolchain.cmake"
    build(PROJECT, tmp_path, *toolchain, "-DACUTANCE_FREESTANDING=ON")
    whole = tmp_path / "whole.o"
    must("arm-none-eabi-ld", "-r", "--whole-archive", tmp_path / "libacutance.a", "-o", whole)
    needed = must("arm-none-eabi-nm", "--undefined-only", "--format=just-symbols", whole).split()
    assert "acutance::models" not in must("arm-none-eabi-nm", "--demangle", whole)
    helpers = [each for each in needed if re.fullmatch("__aeabi_(?!unwind|atexit).*", each)]
    assert set(needed) - set(helpers) <= {"memcpy", "memmove", "memset"}
