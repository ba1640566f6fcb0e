"""Lets a module's names, its classes' members and its parameters answer to their old names."""

import importlib
import inspect
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import wraps
from types import ModuleType
from typing import Any

_PARAMETER = re.compile(r"(?P<owner>[\w.]+)\((?P<old>\w+)\)")


def add_aliases(module: ModuleType, renamed: Mapping[str, str]) -> None:
    names: dict[str, str] = {}
    parameters: dict[str, dict[str, str]] = defaultdict(dict)
    for old, new in renamed.items():
        if match := _PARAMETER.fullmatch(old):
            parameters[match["owner"]][match["old"]] = new
        elif "." in old:
            owner, member = old.split(".")
            setattr(getattr(module, owner), member, _Member(new))
        else:
            names[old] = new
    for owner, own in parameters.items():
        _rename_parameters(module, owner, own)
    if names:
        module.__class__ = _module_class(names)


def _locate(here: Any, target: str) -> tuple[Any, str]:
    """What holds a name, which is written `Name` or `other.module:Name`."""
    path, _, name = target.rpartition(":")
    return importlib.import_module(path) if path else here, name


def _module_class(names: Mapping[str, str]) -> type[ModuleType]:
    def exported(module: ModuleType) -> list[str]:  # for `import *`
        return [*(own for own in vars(module) if not own.startswith("_")), *names]

    aliases = {old: _alias(target) for old, target in names.items()}
    return type("module", (ModuleType,), {**aliases, "__all__": property(exported)})


def _alias(target: str) -> property:
    return property(
        lambda module: getattr(*_locate(module, target)),
        lambda module, value: setattr(*_locate(module, target), value),
        lambda module: delattr(*_locate(module, target)),
    )


class _Member:
    """Stands for another member, or for a retired function that takes the instance first."""

    def __init__(self, target: str) -> None:
        self._target = target

    def __get__(self, instance: Any, owner: type) -> Any:
        if ":" in self._target:
            return getattr(*_locate(None, self._target)).__get__(instance, owner)
        if instance is None:
            return getattr(owner, self._target, self)
        return getattr(instance, self._target)

    def __set__(self, instance: Any, value: Any) -> None:
        setattr(instance, self._target, value)


def _rename_parameters(module: ModuleType, path: str, renamed: Mapping[str, str]) -> None:
    outer, _, method = path.partition(".")
    owner = getattr(module, outer)
    if method:
        names = [method]
    elif not inspect.isclass(owner):
        owner, names = module, [outer]
    else:
        names = ["__new__", "_replace"] if issubclass(owner, tuple) else ["__init__"]
        setattr(owner, "__renamed_parameters__", renamed)  # noqa: B010
    for name in names:
        found = inspect.getattr_static(owner, name)
        if isinstance(found, staticmethod | classmethod):
            setattr(owner, name, type(found)(_accepting(found.__func__, renamed)))
        else:
            setattr(owner, name, _accepting(found, renamed))


def _accepting(function: Callable[..., Any], renamed: Mapping[str, str]) -> Any:
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        for old in renamed.keys() & keywords.keys():
            keywords[renamed[old]] = keywords.pop(old)
        return function(*arguments, **keywords)

    setattr(call, "__renamed_parameters__", renamed)  # noqa: B010
    return call
