"""The second half of compiling a kernel: from its IR, and that of its callees, to machine code."""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompileResult

from aosconf.core.native.lowering import LoweredLibrary


def machine_code(lowered: CompileResult, for_python: bool, unlocked: bool) -> CompileResult:
    """Code to call through its address or, `for_python`, through its `entry_point`.

    An `unlocked` entry point releases the interpreter's lock.
    """
    function, environment = lowered.fndesc, lowered.environment
    context = lowered.target_context.subtarget(
        enable_nrt=True, fndesc=function, environment=environment
    )
    entry = function.llvm_cpython_wrapper_name if for_python else function.llvm_func_name
    library = _MachineLibrary(context.codegen(), entry)
    library.enable_object_caching()
    library.include(lowered.library)
    if for_python:
        with context.push_code_library(library):
            context.create_cpython_wrapper(library, function, environment, None, unlocked)
    entry_point = context.get_executable(library, function, environment)
    result = lowered._replace(library=library, entry_point=entry_point)
    for needed in result._find_referenced_environments():  # by a callee that prints, for example
        context.codegen().set_env(needed.env_name, needed)
    return result


class _MachineLibrary(JITCodeLibrary):
    """A function with all that it calls, optimised once, as a whole, and named after it."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self._included: set[Any] = set()

    def include(self, library: Any) -> None:
        if not isinstance(library, LoweredLibrary):
            self.add_linking_library(library)
        elif library not in self._included:
            self._included.add(library)
            self._final_module.link_in(library._final_module, preserve=True)
            for callee in library._linking_libraries:
                self.include(callee)

    def _optimize_functions(self, module: llvm.ModuleRef) -> None:
        """Not one by one."""

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name != self.name:  # it may be dropped once it is inlined
                function.linkage = llvm.Linkage.linkonce_odr
        if any(function.name == "NRT_decref" for function in self._final_module.functions):
            self._prune_reference_counts()
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)

    def _prune_reference_counts(self) -> None:
        """Those that cancel must go first, because LLVM moves no work out of a loop past them."""
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_refprune_pass()
        passes.run(self._final_module, self._codegen._pass_builder())
