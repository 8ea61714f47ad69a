"""How the simulator's functions are compiled, and how their machine code is kept."""

import gc
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba
from llvmlite.binding import Linkage
from numba.core import compiler, config, serialize
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.extending import register_jitable

from uq.native import store

Function = TypeVar("Function", bound=Callable[..., Any])


class _WithoutEngine:
    """Numba's code generator, for code that has no address in this process."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _Unoptimised(JITCodeLibrary):
    """Code that is only ever linked into a kernel, which optimises it and turns it into machine code.

    Numba would do both for each function, with everything that it calls, and so for most code many times.
    """

    @property
    def codegen(self) -> Any:
        return _WithoutEngine(self._codegen)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _Whole(JITCodeLibrary):
    """Tells LLVM that the linked functions have no other callers, so it may inline or reshape them freely."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        super()._optimize_final_module()


class _Kernel(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        # The compiler makes millions of objects that stay alive, which the collector would search in vain.
        collects = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collects:
                gc.enable()


class _PartOfAKernel(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


# Nothing is allocated, so there is no need for reference counts, which would cost more than the work.
# All functions share these options, since Numba compiles one again for each caller with others.
_OPTIONS = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
    "error_model": "numpy",
    "pipeline_class": _PartOfAKernel,
}


def step(function: Function) -> Function:
    """Compiles `function` into the kernels that call it."""
    return register_jitable(forceinline=False, **_OPTIONS)(function)  # Numba's default is the caller's


def inlined(function: Function) -> Function:
    """A small, busy `step` that LLVM would not inline by itself. Each copy lengthens the compile."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


class _SealedCache(NullCache):
    """Numba's own cache fails on a damaged entry or without a folder, and misses changes in other files."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__qualname__

    def _kept(self, signature: Any, context: Any, build: Callable[[], store.MachineCode]) -> bytes:
        options = context.codegen().magic_tuple(), config.BOUNDSCHECK
        return store.kept(self._module, f"{self._name} {signature} {options}", build).binary

    def load_overload(self, signature: Any, context: Any) -> Any:
        def missing() -> store.MachineCode:
            raise LookupError

        context.refresh()
        with suppress(LookupError):
            return compiler.CompileResult._rebuild(
                context, *pickle.loads(self._kept(signature, context, missing))
            )
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:
            code = store.MachineCode({}, [], serialize.dumps(compiled._reduce()))
            self._kept(signature, compiled.target_context, lambda: code)


def kernel(**options: Any) -> Callable[[Function], Function]:
    """For a function that Python calls. It is compiled once for an installation."""

    def compiled(function: Function) -> Function:
        dispatcher = numba.njit(nogil=True, error_model="numpy", pipeline_class=_Kernel, **options)(function)
        if not config.DISABLE_JIT:
            dispatcher._cache = _SealedCache(function)
        return dispatcher

    return compiled
