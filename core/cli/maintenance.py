"""Commands that look after an installation."""

import click

from ..registry import Registry
from .context import Invocation, pass_invocation


@click.command()
@pass_invocation
def plugins(invocation: Invocation) -> None:
    """List the plugins and what each provides."""
    registry = Registry(invocation.settings)
    for name, provided in registry.contributions.items():
        click.echo(f"{name}\t{', '.join(provided)}")
    for name in registry.disabled:
        invocation.say(f"{name} is switched off in plugins.disabled.")


@click.command()
@pass_invocation
def reindex(invocation: Invocation) -> None:
    """Build the search index afresh. Searches use the old one meanwhile."""
    invocation.rebuild_index()
    invocation.base.indexer.catch_up()
    click.echo(f"{invocation.base.store.count()} indexed")
