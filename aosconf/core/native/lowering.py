"""The first half of compiling a kernel: from Python to LLVM's intermediate representation (IR).

numba would optimise each function, wrap it for Python and make machine code of it, and then
optimise it again within each caller. Most kernels are called only by other kernels, so here they
stop at the IR, which `machine_code` takes further.
"""

import contextlib
import functools
import inspect
from collections.abc import Iterator
from typing import Any

from llvmlite import binding as llvm
from numba import types
from numba.core import compiler, ir, ir_utils, typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import register_pass
from numba.core.registry import CPUDispatcher

from aosconf.core.native.layout import StructType
from aosconf.core.native.shortcuts import BriefLower

_REPACKING = {"build_tuple", "exhaust_iter", "getiter", "iternext", "pair_first", "pair_second"}


class Callee(CPUDispatcher):
    """A kernel as other kernels see it. Its `overloads` hold IR, so Python cannot call it."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_Pipeline)

    @global_compiler_lock
    def compile(self, arguments: Any) -> None:
        with _operators_remembered():
            super().compile(arguments)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # numba would compile a callee once more for each constant that a caller passes to it.
        return super().get_call_template(tuple(map(types.unliteral, arguments)), keywords)

    def add_overload(self, result: compiler.CompileResult) -> None:
        # Let go of the compiler's drafts, or Python's collector would go through them repeatedly.
        result.fndesc.typemap = result.fndesc.calltypes = None
        self.overloads[result.signature.args] = result._replace(call_helper=None, metadata=None)
        self.targetctx.insert_user_function(result.fndesc, result.fndesc, [result.library])

    def get_overload(self, arguments: Any) -> Any:
        """The key under which a caller finds the code."""
        return self.overloads[tuple(arguments)].fndesc


class LoweredLibrary(JITCodeLibrary):
    """The IR of one kernel, and a list of the libraries that it calls.

    It is finalised only if a user's numba function calls the kernel, and then merely linked.
    """

    def add_linking_library(self, library: Any) -> None:
        self._linking_libraries.append(library)

    def _optimize_functions(self, module: llvm.ModuleRef) -> None:
        """Shrink the IR cheaply, because each caller will copy it."""
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_refprune_pass()
        passes.run(module, self._codegen._pass_builder())

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


_resolve = types.Function.get_call_type
_resolve_once = functools.cache(lambda *call: _resolve(*call, {}))


@contextlib.contextmanager
def _operators_remembered() -> Iterator[None]:
    """numba would work out the type of each `a + b` and `a[i]` anew, several times over."""

    def resolve(function: types.Function, context: Any, arguments: Any, keywords: Any) -> Any:
        if getattr(function.typing_key, "__module__", None) == "_operator" and not keywords:
            return _resolve_once(function, context, tuple(arguments))
        return _resolve(function, context, arguments, keywords)

    before, types.Function.get_call_type = types.Function.get_call_type, resolve
    try:
        yield
    finally:
        types.Function.get_call_type = before


class _Pipeline(compiler.CompilerBase):
    """numba's passes, without the slow ones that have nothing to do in a kernel."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        needless = {
            typed_passes.NopythonRewrites,  # fuses array expressions
            typed_passes.IRLegalization,  # `_Lowering` does it where it is needed
            typed_passes.AnnotateTypes,
        }
        if not any(map(inspect.iscode, self.state.func_id.code.co_consts)):
            needless.add(untyped_passes.InlineClosureLikes)
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
            if step not in needless
        ]
        pipeline.finalize()
        return [pipeline]


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "aosconf_lowering"
    lowering_class = BriefLower

    def run_pass(self, state: Any) -> bool:
        state.library = LoweredLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        # Only within its caller can the counts of a returned array be seen to cancel.
        state.flags.forceinline = isinstance(state.return_type, types.Array)
        if _only_borrows(state):
            state.targetctx = state.targetctx.subtarget(enable_nrt=False)
        else:  # mark where each reference ends
            ir_utils.check_and_legalize_ir(state.func_ir, state.flags)
        return bool(super().run_pass(state))


def _only_borrows(state: Any) -> bool:
    """Whether the kernel's caller keeps all its arrays alive, so that it need count no references.

    That is so unless it may make an array or hand one out. In doubt, it counts them.
    """

    def has_type(variable: ir.Var, kind: type) -> bool:
        return isinstance(state.typemap[variable.name], kind)

    def is_counted(variable: ir.Var | None) -> bool:
        if variable is None:
            return False
        model = state.targetctx.data_model_manager[state.typemap[variable.name]]
        return bool(model.contains_nrt_meminfo())

    def borrows(statement: ir.Stmt) -> bool:
        match statement:
            case ir.SetItem(index=index) | ir.StaticSetItem(index_var=index):
                return not is_counted(index) and not is_counted(statement.value)
            case ir.Assign(value=ir.Expr() as expression):
                return is_borrowed(expression, statement.target)
            case ir.Assign():
                return True
        return not any(map(is_counted, statement.list_vars()))

    def is_borrowed(expression: ir.Expr, result: ir.Var) -> bool:
        match expression.op:
            case "getitem":
                return not is_counted(expression.index)
            case "static_getitem":
                return not is_counted(expression.index_var)
            case "getattr":
                return has_type(expression.value, StructType) or not is_counted(result)
            case "call":
                return has_type(result, types.EnumerateType) or not is_counted(result)
        variables = [result, *expression.list_vars()]
        return expression.op in _REPACKING or not any(map(is_counted, variables))

    return all(borrows(line) for block in state.func_ir.blocks.values() for line in block.body)
