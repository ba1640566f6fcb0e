"""Loading and reading networks."""

from typing import Any, NamedTuple

from app.domain.network import Network
from app.formats.network.network_schema import NetworkDocument
from app.services.auth.caller import SYSTEM, Caller
from app.services.core.catalogue import current_revision
from app.services.core.context import Context
from app.services.network.network_edits import Content, Edit, Impact, edit_network
from app.store.network import networks


class Stored(NamedTuple):
    network: Network
    revision: int
    created: bool
    impact: Impact


def put_network(
    context: Context,
    network_id: str,
    document: NetworkDocument,
    caller: Caller = SYSTEM,
    *,
    preview: bool = False,
    force: bool = False,
    based_on: int | None = None,
) -> Stored:
    """Store a network. Without `force`, an edit that breaks a promise is refused."""
    is_new = False

    def replace_all(stored: Content | None) -> NetworkDocument:
        nonlocal is_new
        is_new = stored is None
        return document

    edit = Edit(replace_all, "network.stored", network_id, force=force, based_on=based_on)
    network, impact = edit_network(context, caller, network_id, edit, preview=preview)
    return Stored(network, impact.revision, is_new and not preview, impact)


def read_network(context: Context, network_id: str) -> Network:
    with context.engine.connect() as connection:
        return context.catalogue.current(connection, network_id)


def read_document(context: Context, network_id: str) -> dict[str, Any]:
    with context.engine.connect() as connection:
        return networks.document(connection, network_id, current_revision(connection, network_id))


def list_networks(context: Context) -> dict[str, Network]:
    with context.engine.connect() as connection:
        return {
            network_id: context.catalogue.at(connection, network_id, revision)
            for network_id, revision in networks.current_revisions(connection).items()
        }
