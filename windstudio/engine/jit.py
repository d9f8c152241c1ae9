"""How kernels are compiled and cached.

Every kernel is serial and releases the GIL; `threads` runs them side by side. (numba's own
``parallel=True`` aborts the process when two threads enter it.) Kernels allocate nothing, which
lets them run without reference counting: callers pass in every buffer.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload_method, register_jitable

from windstudio.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Full fastmath would break NaN and infinity; fusing multiply and add is the part that pays.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract"},
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


@cache
def kernel_folder() -> str:
    """A cache folder named after the kernels' source, since numba misses edits to a callee."""
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"engine.jit" in source or b"numba" in source:
            digest.update(source)
    folder = cache_folder() / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return tempfile.mkdtemp(prefix="windstudio-")
    return str(folder) if os.access(folder, os.W_OK) else tempfile.mkdtemp(prefix="windstudio-")


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the result for later runs."""
    others = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = kernel_folder()
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = others


def inline(function: Function) -> Function:
    """A step of a kernel, compiled into each caller. In plain Python it is unchanged."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def step(function: Function) -> Function:
    """A step of a kernel that is too long to repeat in each caller."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def method(declaration: Function) -> Function:
    """Mark a protocol's method as callable in kernels, on any named tuple that implements it.

    A kernel is compiled anew for each class of tuple, so such a call costs nothing at run time.
    """
    name = declaration.__name__

    @wraps(declaration)
    def resolve(self: Any, *_: Any) -> Any:
        return getattr(self.instance_class, name, None)

    options = {"forceinline": True, **_OPTIONS}
    overload_method(numba.types.BaseNamedTuple, name, strict=False, jit_options=options)(resolve)
    return declaration


@inline
def natural(index: int) -> int:
    """An index that the compiler can see is not negative, and so need not count from the end."""
    return index & 0x7FFF_FFFF


def unchecked(function: Function) -> Function:
    """A kernel for one caller, whose arguments never change their types.

    Only the first call has numba look the types up, which takes 10 µs for our tuples of arrays.
    """
    dispatcher: Any = function
    compiled = None

    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is not None:
            return compiled(*arguments)
        result = dispatcher(*arguments)
        compiled = dispatcher.get_overload(tuple(map(numba.typeof, arguments)))
        return result

    return cast(Function, call)
