"""Makes a compiled twin of a kernel and of all that it calls, with `numba.njit`.

`tuning` makes that several times quicker, and caches it, but reaches into numba's private modules.
Where those have changed, kernels are compiled without it.
"""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import event
from numba.extending import overload

from solver.errors import Cancelled
from solver.jit import Kernel


class Compiler:
    def __init__(self) -> None:
        self._twins: dict[Callable[..., Any], Any] = {}
        self._kernels: dict[Callable[..., Any], Any] = {}

    def options(self, *, entry: bool) -> dict[str, Any]:
        return {
            "nogil": entry,
            "error_model": "numpy",
            "_nrt": False,  # A kernel then cannot allocate, and references need no counting.
            "no_cfunc_wrapper": True,
            "no_cpython_wrapper": not entry,
        }

    def adapt(self, dispatcher: Any, *, entry: bool) -> None:
        pass

    def note_stored(self, marker: Path) -> None:
        pass

    def compile(self, function: Any, arguments: tuple[Any, ...], marker: Path) -> Any:
        with suppress(ImportError):  # Without it, compiling is slower still.
            from solver.jit.reference import pass_by_reference

            pass_by_reference(arguments)
        if function not in self._kernels:
            self._kernels[function] = self._dispatcher(function, entry=True)
        self._kernels[function].compile(tuple(map(numba.typeof, arguments)))
        self.note_stored(marker)
        return self._kernels[function]

    def _dispatcher(self, function: Any, *, entry: bool, inline: bool = False) -> Any:
        # Left unset, forceinline is inherited from whichever caller is compiled first.
        jit = numba.njit(**self.options(entry=entry), forceinline=inline)
        dispatcher = jit(self._calling_twins(function))
        self.adapt(dispatcher, entry=entry)
        return dispatcher

    def _calling_twins(self, function: Any) -> FunctionType:
        known, used = function.__globals__, (*function.__code__.co_names, "__name__")
        names = {name: self._twin(known[name]) for name in used if name in known}
        return FunctionType(function.__code__, names)

    def _twin(self, value: Any) -> Any:
        how = "subkernel" if isinstance(value, Kernel) else getattr(value, "compiled_as", value)
        if how is value or not isinstance(how, str):
            return how
        if value not in self._twins:
            function = getattr(value, "function", value)
            self._twins[value] = (
                self._method(function.__name__)
                if how == "method"
                else self._dispatcher(function, entry=False, inline=how == "inline")
            )
        return self._twins[value]

    def _method(self, name: str) -> Any:
        """The type of the first argument picks the method while compiling. A function passed as
        an argument would do the same, but numba could not cache the result."""

        def call(*arguments: Any) -> None:
            raise NotImplementedError

        @overload(
            call, jit_options=self.options(entry=False) | {"forceinline": False}, strict=False
        )
        def pick(owner: Any, *arguments: Any) -> Any:
            twin = self._twin(getattr(owner.instance_class, name))
            return lambda owner, *arguments: twin(owner, *arguments)

        return call


class _Counter(event.Listener):
    def __init__(self, tell: Callable[[int], None]) -> None:
        self._tell, self._thread, self._functions = tell, threading.get_ident(), 0

    def on_start(self, started: Any) -> None:
        if threading.get_ident() == self._thread:
            self._functions += 1
            self._tell(self._functions)

    def on_end(self, ended: Any) -> None:
        pass


@contextmanager
def watching(tell: Callable[[int], None]) -> Iterator[None]:
    """Tells how many functions this thread has begun to compile."""
    with event.install_listener("numba:compile", _Counter(tell)):
        yield


_lock = threading.RLock()
_compiler: Compiler | None = None


def compile_kernel(function: Any, arguments: tuple[Any, ...], marker: Path) -> Any:
    """The kernel for arguments of these types, from the cache if it is there."""
    global _compiler
    with _lock:
        if type(_compiler) is Compiler:
            return _compiler.compile(function, arguments, marker)
        try:
            from solver.jit.tuning import TunedCompiler

            _compiler = _compiler or TunedCompiler()
            return _compiler.compile(function, arguments, marker)
        except Cancelled:
            raise
        except Exception as error:
            plain = Compiler()
            compiled = plain.compile(function, arguments, marker)  # Or the fault is the kernel's.
            _compiler = plain
            with suppress(OSError):
                marker.unlink()
            warnings.warn(
                f"vrpgui does not know numba {numba.__version__} ({error!r:.200}), so the search "
                "is compiled slowly, at every start. Install the version that vrpgui asks for.",
                stacklevel=2,
            )
            return compiled
