"""Compiles each folder csrc/NAME, whose NAME.pyx includes the rest, to pyindicators._core.NAME."""

import os
import shutil
import sys
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCES = Path("csrc")
VECTOR = SOURCES / "vector"
STAGE = Path("build/cython")
# Fusing a*b+c would make results differ between instruction sets.
FLAGS = (
    ["/O2", "/fp:precise"]
    if sys.platform == "win32"
    else ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno"]
)
DIRECTIVES = {
    "language_level": 3,
    "cdivision": True,
    "cpow": True,
    "boundscheck": False,
    "wraparound": False,
    "auto_pickle": False,
    "binding": False,
    "annotation_typing": False,
}


def stage_sources() -> list[Path]:
    """Copy each module's root into a package tree, since cimport finds it by module path."""
    package = STAGE / "pyindicators" / "_core"
    package.mkdir(parents=True, exist_ok=True)
    for folder in (package, package.parent):
        (folder / "__init__.py").touch()
    files = sorted(file for file in SOURCES.glob("*/*.p[xy][xd]") if file.stem == file.parent.name)
    staged = [Path(shutil.copy2(file, package)) for file in files]
    return [file for file in staged if file.suffix == ".pyx"]


def extension(source: Path) -> Extension:
    holds_vector_code = source.stem == "vector"
    c_files = sorted(VECTOR.glob("*.c")) if holds_vector_code else []
    tables = [VECTOR / "kernels.h", *VECTOR.glob("*/table.h")]
    headers = sorted(VECTOR.rglob("*.h") if holds_vector_code else tables)
    return Extension(
        f"pyindicators._core.{source.stem}",
        [file.as_posix() for file in (source, *c_files)],
        depends=[file.as_posix() for file in headers],
        include_dirs=[str(VECTOR), numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        extra_compile_args=FLAGS,
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in stage_sources()],
        include_path=[str(STAGE), str(SOURCES)],
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
