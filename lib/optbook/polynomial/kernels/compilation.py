"""The decorators that compile a function with Numba, and keep it on disk until its source changes.

Numba's own cache watches only the file that holds a function, although the machine code includes
every function that it calls and every constant that it reads. The cache here watches those too.
"""

import contextlib
import functools
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from enum import Enum
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile, NullCache
from numba.extending import is_jitted

_Function = TypeVar("_Function", bound=Callable[..., Any])

NOTICE = "optbook: compiling the solver, which can take a minute. Later runs reuse the result."


def compiled(function: _Function) -> _Function:
    """Compile a function on its first call, and cache it on disk.

    It runs without the global interpreter lock, and real division by zero gives infinity or NaN as
    in NumPy. The plain Python function stays available as ``function.py_func``.
    """
    return _compile(function, allocates=True)


def kernel(function: _Function) -> _Function:
    """Compile, as :func:`compiled` does, a function that neither creates nor returns an array.

    Such a function needs no reference counts, so it compiles sooner and runs faster. It may take
    slices, but it must copy with a loop: ``a[:] = b`` can create an array.
    """
    return _compile(function, allocates=False)


def inlined(function: _Function) -> _Function:
    """Compile a :func:`kernel` that is copied into its callers: a tiny one, or one with one caller.

    A call passes each array of a named tuple as seven words, which can cost more than the work.
    """
    return _compile(function, allocates=False, inline=True)


def _compile(function: _Function, allocates: bool, inline: bool = False) -> _Function:
    options: dict[str, Any] = {"no_cfunc_wrapper": True, "forceinline": inline, "_nrt": allocates}
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if dispatcher is not function:  # NUMBA_DISABLE_JIT leaves it as it is.
        # Read now: by the first call the file may no longer be the one that was imported.
        dispatcher.source_digest = _file_digest(function.__code__.co_filename)
        try:
            dispatcher._cache = _DependencyCache(dispatcher)
        except RuntimeError:  # Neither the package nor the user's cache folder is writable.
            dispatcher._cache = _NoCache()
    return cast(_Function, dispatcher)


class _DependencyCache(FunctionCache):
    """Numba's cache, stamped with everything that goes into a function's machine code."""

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher
        self._numba_stamp = repr(self._impl.locator.get_source_stamp())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Stamped here, because at decoration the functions further down a module do not exist yet.
        parts = [_OWN_DIGEST, self._numba_stamp, *_fingerprint(self._dispatcher, set())]
        stamp = hashlib.sha256("\n".join(parts).encode()).hexdigest()
        self._cache_file = IndexDataCacheFile(self.cache_path, self._impl.filename_base, stamp)
        try:
            overload = super().load_overload(sig, target_context)
        except Exception:  # A damaged file, or one that names a class that has since moved.
            overload = None
            with contextlib.suppress(OSError):
                self.flush()
        if overload is None:
            _announce()
        return overload

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # A full disk costs a compilation, not the answer.
            super().save_overload(sig, data)


class _NoCache(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        _announce()


@functools.cache
def _announce() -> None:
    """Say, once in a process, why the first call is slow."""
    if not os.environ.get("OPTBOOK_QUIET") and sys.stderr is not None:
        print(NOTICE, file=sys.stderr, flush=True)


def _fingerprint(value: Any, seen: set[int]) -> Iterator[str]:
    """Yield text that changes whenever the code compiled from a global value would."""
    if is_jitted(value):
        if id(value) not in seen:
            seen.add(id(value))
            code = value.py_func.__code__
            yield getattr(value, "source_digest", None) or _file_digest(code.co_filename)
            yield code.co_name
            for used in _values_used(value.py_func):
                yield from _fingerprint(used, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}{value.tobytes().hex()}"
    elif isinstance(value, tuple):
        yield repr(getattr(value, "_fields", len(value)))
        for item in value:
            yield from _fingerprint(item, seen)
    elif isinstance(value, type):
        yield repr(list(value) if issubclass(value, Enum) else getattr(value, "_fields", value))
    elif isinstance(value, int | float | complex | str | Enum | np.generic):
        yield repr(value)


def _values_used(function: Any) -> Iterator[Any]:
    """Yield the defaults, closure and globals of a function, and what it takes from modules."""
    yield function.__defaults__
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    names = sorted(set(_names(function.__code__)))
    namespaces = [function.__globals__]
    for namespace in namespaces:
        for value in (namespace[name] for name in names if name in namespace):
            if not isinstance(value, ModuleType):
                yield value
            elif not any(vars(value) is known for known in namespaces):
                namespaces.append(vars(value))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _file_digest(path: str) -> str:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:  # A notebook's cell, or a zipped package: Numba's own stamp covers it.
        return path


_OWN_DIGEST = _file_digest(__file__)
