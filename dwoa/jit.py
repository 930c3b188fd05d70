"""The one way in which we compile."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile at the first call, release the GIL, and cache on disk where that is possible."""
    return _compile(function)


def inlined(function: Function) -> Function:
    """A kernel pasted into its callers, which spares them counting references to its arrays."""
    return _compile(function, inline="always")


def borrowing(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those that it is given."""
    return _compile(function, _nrt=False)


def part(function: Function) -> Function:
    """A `borrowing` kernel for other kernels alone. Python can call it only as `interpreted`.

    It is pasted into its callers, yet compiles once, and not for each call as `inlined` does.
    """
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def is_loaded(function: Any) -> bool:
    """Whether this process has the kernel's machine code already."""
    return bool(function.signatures)


def must_compile(function: Any) -> bool:
    """A guess at whether the kernel's first call takes seconds, since numba's cache lacks it."""
    if is_loaded(function):
        return False
    if (folder := function.stats.cache_path) is None:
        return True
    edited = Path(function.py_func.__code__.co_filename).stat().st_mtime
    indexes = Path(folder).glob(f"*.{function.py_func.__qualname__}-*.nbi")
    return not any(index.stat().st_mtime >= edited for index in indexes)


def kernel_array(values: object) -> np.ndarray:
    """Whole numbers, writable and in rows, since numba compiles anew for any other array."""
    return np.array(values, np.int64, order="C")


@cache
def interpreted(function: Any) -> Callable[..., Any]:
    """A kernel as plain Python, callees included, for work too small to be worth compiling for."""
    source = function.py_func
    names = {
        name: interpreted(value) if is_jitted(value) and name in source.__code__.co_names else value
        for name, value in source.__globals__.items()
    }
    return FunctionType(source.__code__, names)


def _compile(function: Function, **options: Any) -> Function:
    # numba's cache misses edits to callees in other files, so we put those into its file name.
    function.__qualname__ += f"_{_sources_digest(function.__module__)}"
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable
        return cast(Function, numba.njit(**options)(function))


@cache
def _sources_digest(module_name: str) -> str:
    """A digest of the modules that this one imports kernels from, directly or not."""
    kernels = filter(is_jitted, vars(sys.modules[module_name]).values())
    digest = hashlib.sha256()
    for name in sorted({imported.__module__ for imported in kernels} - {module_name}):
        digest.update(Path(str(sys.modules[name].__file__)).read_bytes())
        digest.update(_sources_digest(name).encode())
    return digest.hexdigest()[:8]
