"""How kernels are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from gisrisk import footprints
from gisrisk.field.kernel_cache import CachedKernel

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True}

# Constants of the footprints are compiled into the kernels too.
_FILES = sorted(path for module in (__file__, footprints.__file__) for path in Path(module).parent.glob("*.py"))
_SOURCES = hashlib.sha256(b"".join(path.read_bytes() for path in _FILES)).hexdigest()[:12]


def kernel(function: F) -> F:
    """Compiles a function that only kernels call. Numba's reference counting is off, so it may not allocate."""
    return cast(F, numba.njit(**_INNER_OPTIONS)(function))


def inlined(function: F) -> F:
    """Compiles a kernel into its callers, since a call would cost as much as its work."""
    return cast(F, numba.njit(forceinline=True, **_INNER_OPTIONS)(function))


def entry(function: F) -> F:
    """Compiles a kernel that Python calls, and keeps it on disk."""
    # Numba notices a change to the function's own file only, so the cache is named after all the kernels.
    function.__qualname__ += f"_{_SOURCES}"
    return cast(F, CachedKernel(function, **_OPTIONS))
