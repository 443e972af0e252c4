"""What makes kernels quick to compile and to load. It needs numba's private modules.

Left alone, numba optimises each function together with all that it calls and emits machine code
for them, again at every level of the call tree and for every literal argument. Here a kernel is
compiled as one program, which lets it be many small functions.
"""

import hashlib
import pickle
import secrets
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from llvmlite.binding import Linkage, parse_assembly
from numba import types
from numba.core import compiler
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from solver.jit.cache import cache_folder
from solver.jit.compiler import Compiler


class TunedCompiler(Compiler):
    def options(self, *, entry: bool) -> dict[str, Any]:
        pipeline = _KernelPipeline if entry else _SubkernelPipeline
        return super().options(entry=entry) | {"pipeline_class": pipeline}

    def adapt(self, dispatcher: Any, *, entry: bool) -> None:
        if entry:
            dispatcher._cache = _Cache(dispatcher.py_func)
            return
        # A callee is compiled once, whatever the width of the integers that its callers pass.
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda arguments, keywords: template(
            tuple(map(_widened, arguments)), keywords
        )

    def note_stored(self, marker: Path) -> None:
        with suppress(OSError):
            marker.touch()


class _PartLibrary(JITCodeLibrary):
    """Only ever linked into a kernel."""

    def add_ir_module(self, module: Any) -> None:
        # The time that LLVM takes grows with the square of a function's size.
        for function in module.functions:
            if function.blocks and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        _relink(self._shared_module, Linkage.external, Linkage.linkonce_odr)
        for linkage in (Linkage.external, Linkage.linkonce_odr, Linkage.internal):
            _relink(self._final_module, linkage, Linkage.available_externally)


class _ProgramLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        _relink(self._final_module, Linkage.linkonce_odr, Linkage.internal)
        super()._optimize_final_module()

    def serialize_using_object_code(self) -> Any:
        """Nothing links to a kernel, so of its bitcode numba needs only the functions' names.
        The rest would take megabytes once it is parsed."""
        defined = (each.name for each in self._final_module.functions if not each.is_declaration)
        names = parse_assembly("".join(f'@"{name}" = global i8 0\n' for name in defined))
        return self.name, "object", (self._get_compiled_object(), names.as_bitcode())


def _relink(module: Any, old: Linkage, new: Linkage) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage == old:
            function.linkage = new


class _KernelPipeline(compiler.Compiler):
    library_class: Any = _ProgramLibrary

    def compile_extra(self, function: Any) -> Any:
        library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        library.enable_object_caching()
        self.state.library = library
        return super().compile_extra(function)


class _SubkernelPipeline(_KernelPipeline):
    library_class = _PartLibrary


def _widened(argument: Any) -> Any:
    if isinstance(argument, types.Integer) and argument != types.uint64:
        return types.int64
    if isinstance(argument, types.Tuple | types.UniTuple):
        return types.BaseTuple.from_types([_widened(item) for item in argument])
    return types.unliteral(argument)


class _Cache(NullCache):
    """Each compiled variant of a kernel is one file with a checksum. numba's own cache has an
    index, which two programs that compile at once can cross, and it trusts damaged files."""

    def __init__(self, function: Any) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # `context.refresh` would load all that only compiling needs.
        try:
            parts = pickle.loads(zlib.decompress(self._path(signature, context).read_bytes()))
        except (OSError, zlib.error):
            return None
        return compiler.CompileResult._rebuild(context, *parts)

    def save_overload(self, signature: Any, result: Any) -> None:
        path = self._path(signature, result.target_context)
        scratch = path.with_suffix(f".{secrets.token_hex(4)}")
        try:
            scratch.write_bytes(zlib.compress(dumps(result._reduce()), 1))
            scratch.replace(path)
        except OSError:  # The folder is read-only or full, so the next start compiles afresh.
            with suppress(OSError):
                scratch.unlink()

    def _path(self, signature: Any, context: Any) -> Path:
        variant = repr((tuple(signature), context.codegen().magic_tuple())).encode()
        digest = hashlib.sha256(variant).hexdigest()[:16]
        return cache_folder(self._name) / f"{self._name}-{digest}.bin"
