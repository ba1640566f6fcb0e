"""The `rufbus` command."""

import importlib
import pkgutil
from typing import Any

import click

from app.cli import commands
from app.domain.errors import RufbusError


class _Refusal(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Imports only the command that is run, as the planner and the server are slow to import."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except RufbusError as error:
            raise _Refusal(str(error)) from error


@click.group("rufbus", cls=_Commands, context_settings={"show_default": True})
@click.version_option(package_name="rufbus")
def main() -> None:
    """On-demand rides on bus lines."""
