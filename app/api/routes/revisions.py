from typing import Annotated, Any

from fastapi import APIRouter, Path

from app.api.dependencies import Cursor, NetworkId, Operator, PageSize, Service
from app.api.routes.imports import Force
from app.api.routes.operations import Editing
from app.services.network import revisions
from app.services.network.network_edits import Impact
from app.services.network.revisions import RevisionPage

router = APIRouter(prefix="/v1/networks/{network}/revisions", tags=["networks"])

Revision = Annotated[int, Path(ge=1, lt=2**31)]


@router.get("")
def list_revisions(
    context: Service, _: Operator, network: NetworkId, cursor: Cursor = 0, limit: PageSize = 20
) -> RevisionPage:
    """Every edit and upload of a network makes a revision."""
    return revisions.list_revisions(context, network, cursor, limit)


@router.get("/{revision}")
def read_revision(
    context: Service, _: Operator, network: NetworkId, revision: Revision
) -> dict[str, Any]:
    """The network file as it was."""
    return revisions.read_revision(context, network, revision)[1]


@router.post("/{revision}/restore")
def restore_revision(editor: Editing, revision: Revision, force: Force = False) -> Impact:
    """Store a revision again as the newest. Without `force`, this must break no promise."""
    return editor.apply(revisions.restoring(editor.context, editor.network, revision, force=force))
