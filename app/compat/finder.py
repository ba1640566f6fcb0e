"""Imports a module by the path that it used to have, as `renamed.toml` lists it.

An old path gives the very same module object, so that patching it has an effect.
"""

import importlib
import sys
import tomllib
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

TABLE: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_name("renamed.toml").read_text()
)
MOVED = {entry["was"]: module for module, entry in TABLE.items() if "was" in entry}


class _MovedModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, _MovedModuleLoader()) if name in MOVED else None


def install() -> None:
    sys.meta_path.insert(0, _Finder())
