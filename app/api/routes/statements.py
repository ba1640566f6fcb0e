from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Depends, Path, Response

from app.api.dependencies import ContractorOrOperator, NetworkId, Operator, PathId, Service
from app.api.downloads import CSV_ANSWER, Separator, table_download
from app.services.accounting import statements
from app.services.accounting.statement_tables import table_by_day, table_by_vehicle
from app.services.accounting.statements import Statement

router = APIRouter(
    prefix="/v1/networks/{network}/companies/{company}/statements/{month}", tags=["contractors"]
)


async def _first_day(
    month: Annotated[str, Path(pattern=r"^[2-8][0-9]{3}-(0[1-9]|1[0-2])$", examples=["2030-05"])],
) -> date:
    return date.fromisoformat(f"{month}-01")


Month = Annotated[date, Depends(_first_day)]


@router.get("")
def read_statement(
    context: Service, _: ContractorOrOperator, network: NetworkId, company: PathId, first: Month
) -> Statement:
    """What the company's vehicles worked in a month, what that earns, and the cash they hold."""
    return statements.read_statement(context, network, company, first)


@router.get("/table.csv", response_class=Response, responses=CSV_ANSWER)
def export_statement(
    context: Service,
    _: ContractorOrOperator,
    network: NetworkId,
    company: PathId,
    first: Month,
    by: Literal["vehicle", "day"] = "vehicle",
    separator: Separator = "comma",
) -> Response:
    """The statement as CSV for a spreadsheet."""
    statement = statements.read_statement(context, network, company, first)
    table = table_by_vehicle(statement) if by == "vehicle" else table_by_day(statement)
    return table_download(*table, f"{network}-statement-{statement.month}.csv", separator)


@router.post("/close")
def close_month(
    context: Service, caller: Operator, network: NetworkId, company: PathId, first: Month
) -> Statement:
    """Fix the statement of a month that is over. It never changes again."""
    return statements.close_month(context, caller, network, company, first)
