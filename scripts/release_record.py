"""Records what a release offers to programs: public names, their parameters, and flags.

Run `python -m scripts.release_record` on a release to add what is new. It refuses a loss.
"""

import ast
import enum
import importlib
import inspect
import json
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import click

from app.cli.main import main as rufbus

ROOT = Path(__file__).parents[1]
RECORD = ROOT / "tests/compat/release_record.json"
VARIADIC = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}

# A name maps to its parameters, such as "day, limit=, *, lock=", or to None if it is not called.
Names = dict[str, str | None]
Record = dict[str, dict[str, Any]]


def describe() -> Record:
    paths = sorted(path for top in ("app", "workers") for path in (ROOT / top).rglob("*.py"))
    modules = {_module_name(path): path for path in paths if path.stem != "__main__"}
    return {
        "modules": {name: _public_names(name, path) for name, path in modules.items()},
        "commands": _commands(),
    }


def losses(record: Record) -> list[str]:
    """What a program written against the record could no longer do."""
    lost = [loss for item in record["modules"].items() for loss in _lost_names(*item)]
    commands = _commands()
    for name, flags in record["commands"].items():
        lost += [f"rufbus {name}: {loss}" for loss in _lost_flags(flags, commands.get(name))]
    return lost


def _import(name: str) -> Any:
    """`workers.tasks` wants the address of a broker, though it does not connect."""
    with mock.patch.dict(os.environ, RUFBUS_REDIS_URL="redis://127.0.0.1"):
        return importlib.import_module(name)


def _module_name(path: Path) -> str:
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def _public_names(module_name: str, path: Path) -> Names:
    module, names = _import(module_name), {}
    for name, node in _definitions(ast.parse(path.read_text()).body):
        value = getattr(module, name)
        names[name] = _parameters(value) if _is_called(node) else None
        if isinstance(node, ast.ClassDef):
            for member, inner in _definitions(node.body):
                found = getattr(value, member, None) if _is_called(inner) else None
                names[f"{name}.{member}"] = _parameters(found)
            names |= {f"{name}.{member}": None for member in _assigned_to_self(node)}
    return names


def _is_called(node: ast.stmt) -> bool:
    return isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef)


def _definitions(body: list[ast.stmt]) -> Iterator[tuple[str, ast.stmt]]:
    for node in body:
        names = []
        if _is_called(node):
            names = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = [part.id for target in targets for part in _stored(target, ast.Name)]
        yield from ((name, node) for name in names if not name.startswith("_"))


def _stored(tree: ast.AST, kind: type) -> list[Any]:
    return [n for n in ast.walk(tree) if isinstance(n, kind) and isinstance(n.ctx, ast.Store)]


def _assigned_to_self(tree: ast.AST) -> list[str]:
    own = [node for node in _stored(tree, ast.Attribute) if ast.unparse(node.value) == "self"]
    return [node.attr for node in own if not node.attr.startswith("_")]


def _parameters(value: Any) -> str | None:
    if not callable(value) or isinstance(value, click.Command | enum.EnumMeta):
        return None
    if hasattr(value, "model_rebuild"):  # a model with forward references has no signature yet
        value.model_rebuild()
    try:  # a kernel keeps its function in `py_func`, and a task in `run`
        is_task = hasattr(value, "apply_async")
        signature = inspect.signature(value.run if is_task else getattr(value, "py_func", value))
    except ValueError:  # inherited from a built-in
        return None
    parts: list[str] = []
    for each in signature.parameters.values():
        if each.kind is each.KEYWORD_ONLY and not any(part[0] == "*" for part in parts):
            parts.append("*")
        optional = "=" if each.default is not each.empty else ""
        parts.append(VARIADIC.get(each.kind, "") + each.name + optional)
    return ", ".join(parts)


def _lost_names(module_name: str, names: Names) -> Iterator[str]:
    try:
        module = _import(module_name)
    except ImportError:
        yield f"{module_name} is gone"
        return
    for name, parameters in names.items():
        outer, _, member = name.partition(".")
        if not hasattr(module, outer) or (member and not _has(getattr(module, outer), member)):
            yield f"{module_name}.{name} is gone"
        elif parameters is not None:
            value = getattr(module, outer)
            if not _still_takes(getattr(value, member) if member else value, parameters):
                yield f"{module_name}.{name} no longer takes ({parameters})"


def _has(owner: type, member: str) -> bool:
    if hasattr(owner, member):
        return True
    own = [base for base in owner.__mro__ if base.__module__.startswith(("app", "workers"))]
    return any(member in inspect.get_annotations(base) for base in own) or any(
        member in _assigned_to_self(ast.parse(inspect.getsource(base))) for base in own
    )


def _still_takes(value: Callable[..., Any], recorded: str) -> bool:
    """Whether each call that fitted the recorded parameters still fits, with the same meaning."""
    if (present := _parameters(value)) is None:
        return False
    renamed = getattr(value, "__renamed_parameters__", {})
    old_positional, old = _split(recorded, renamed)
    new_positional, new = _split(present, {})
    return (
        new_positional[: len(old_positional)] == old_positional
        and all(name in new and new[name] >= optional for name, optional in old.items())
        and all(optional for name, optional in new.items() if name not in old)
    )


def _split(parameters: str, renamed: dict[str, str]) -> tuple[list[str], dict[str, bool]]:
    """The names that can be given by position, and for each name whether it may be left out."""
    positional, optional, by_position = [], {}, True
    for part in filter(None, parameters.split(", ")):
        by_position &= part[0] != "*"
        name = renamed.get(part.rstrip("="), part.rstrip("="))
        if by_position:
            positional.append(name)
        if part != "*":
            optional["*" * part.count("*") or name] = part[0] == "*" or part[-1] == "="
    return positional, optional


def _commands() -> dict[str, dict[str, str]]:
    context = click.Context(rufbus)
    return {
        name: dict(_flags(rufbus.get_command(context, name)))
        for name in rufbus.list_commands(context)
    }


def _flags(command: click.Command) -> Iterator[tuple[str, str]]:
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    for each in command.params:
        needs = "required" if each.required else "optional"
        if each in arguments:
            yield f"argument {arguments.index(each) + 1}", needs
            continue
        for flag in [*each.opts, *each.secondary_opts]:
            yield flag, "switch" if each.is_flag else needs
            for choice in getattr(each.type, "choices", ()):
                yield f"{flag} {choice}", "choice"


def _lost_flags(old: dict[str, str], new: dict[str, str] | None) -> Iterator[str]:
    if new is None:
        yield "is gone"
        return
    for flag in {**old, **new}:
        was, now = old.get(flag), new.get(flag)
        if was != now and (now == "required" or was) and (was, now) != ("required", "optional"):
            yield f"{flag} was {was or 'absent'}, and is {now or 'gone'}"


if __name__ == "__main__":
    record = json.loads(RECORD.read_text()) if RECORD.exists() else {"modules": {}, "commands": {}}
    if lost := losses(record):
        sys.exit("\n".join(lost))
    for part, entries in describe().items():
        for name, own in entries.items():
            record[part][name] = record[part].get(name, {}) | own
    RECORD.write_text(json.dumps(record, indent=1) + "\n")
