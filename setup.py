"""Builds the compiled hot loops; all other settings are in pyproject.toml."""

import os
import platform
from pathlib import Path

from pybind11.setup_helpers import Pybind11Extension
from setuptools import setup

SHARED = Path("blockseg/native")
POPCOUNT = ["-mpopcnt"] if platform.machine() == "x86_64" else []


def extension(package: str) -> Pybind11Extension:
    folder = Path(package, "native")
    return Pybind11Extension(
        f"{package}._native",
        [str(folder / "module.cpp")],
        include_dirs=[str(folder), str(SHARED)],
        depends=sorted({str(header) for source in (folder, SHARED) for header in source.rglob("*.h")}),
        cxx_std=17,
        # Fused multiply-adds would make scores, and so the order of near ties, differ between processors.
        extra_compile_args=["-O3", "-ffp-contract=off", *POPCOUNT],
    )


setup(
    # The slowest comes first, so that the others are compiled beside it.
    ext_modules=[extension(package) for package in ("combine", "blockseg", "smt", "crf")],
    options={"build_ext": {"parallel": os.cpu_count()}},
)
