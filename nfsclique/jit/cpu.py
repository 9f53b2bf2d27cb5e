"""The CPU that numba compiles for, which NUMBA_CPU_NAME and NUMBA_CPU_FEATURES can overrule."""

import functools
from dataclasses import dataclass

from llvmlite import binding
from numba import config
from numba.core.codegen import get_host_cpu_features


@dataclass(frozen=True)
class Cpu:
    name: str
    features: str

    def has(self, feature: str) -> bool:
        return f"+{feature}" in self.features.split(",")


@functools.cache
def cpu() -> Cpu:
    features = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
    return Cpu(config.CPU_NAME or binding.get_host_cpu_name(), features)
