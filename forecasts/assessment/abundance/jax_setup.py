"""JAX, set to double precision and to compile quickly. A fit spends far longer compiling than computing."""

from functools import cache
from typing import Any

import jax

jax.config.update("jax_enable_x64", True)


def compiled(function: Any, *, optimised: bool = False) -> Any:
    """Compile a function with JAX. `optimised` code compiles more slowly, and is worth it only for the sampler."""
    options = {"xla_cpu_use_fusion_emitters": False, "xla_backend_optimization_level": int(optimised)}
    return jax.jit(function, compiler_options={name: value for name, value in options.items() if _known(name, value)})


@cache
def _known(option: str, value: Any) -> bool:
    """Whether the installed XLA accepts this compiler option. Its options change between releases."""
    try:
        jax.jit(lambda number: number, compiler_options={option: value}).lower(0.0).compile()
    except jax.errors.JaxRuntimeError:
        return False
    return True
