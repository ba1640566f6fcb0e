import click

from workers.kernels import compile_journey_kernels, compile_kernels


@click.command("compile")
def command() -> None:
    """Compile the search now, so that the first start need not."""
    compile_kernels()
    compile_journey_kernels()
