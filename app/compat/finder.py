"""Applies `renamed.toml` as modules are imported.

An old path gives the very same module object, so that patching it has an effect.
"""

import importlib
import sys
import tomllib
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

from app.compat.aliases import add_aliases

TABLE: dict[str, dict[str, str]] = tomllib.loads(
    Path(__file__).with_name("renamed.toml").read_text()
)
MOVED = {entry["was"]: module for module, entry in TABLE.items() if "was" in entry}
RENAMED = {
    module: names
    for module, entry in TABLE.items()
    if (names := {old: new for old, new in entry.items() if old != "was"})
}


class _MovedModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


class _AliasingLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        add_aliases(module, RENAMED[module.__name__])


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _MovedModuleLoader())
        spec = PathFinder.find_spec(name, path) if name in RENAMED else None
        if spec and spec.origin:
            spec.loader = _AliasingLoader(name, spec.origin)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
