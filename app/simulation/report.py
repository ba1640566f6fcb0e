"""One self-contained HTML page for a plan: figures, time-distance diagrams and loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from jinja2 import Environment, PackageLoader, StrictUndefined

from app.domain.network import Network
from app.domain.plan import duties_by_vehicle
from app.domain.shift import Duty, Vehicle
from app.domain.times import format_clock
from app.simulation import diagram
from app.simulation.figures import Figures
from app.simulation.line_work import stretches_by_line
from app.simulation.movements import Drive, Movements
from app.simulation.wording import readings

_TEMPLATES = Environment(
    loader=PackageLoader("app.simulation"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["clock"] = lambda seconds: format_clock(seconds)[:-3]


@dataclass(frozen=True)
class _Work:
    """A vehicle's day."""

    vehicle: Vehicle
    duties: Sequence[Duty]
    tours: Sequence[Sequence[Drive]]

    @property
    def drives(self) -> list[Drive]:
        return [drive for tour in self.tours for drive in tour]


def _by_line(work: _Work) -> dict[str, _Work]:
    tours: dict[str, list[list[Drive]]] = {}
    for tour in work.tours:
        for line, stretch in stretches_by_line(tour, work.vehicle.line):
            tours.setdefault(line, []).append(stretch)
    return {line: replace(work, tours=own) for line, own in tours.items()}


def render_report(
    network: Network, duties: Sequence[Duty], movements: Movements, figures: Figures, caption: str
) -> str:
    own_duties = duties_by_vehicle(duties)
    fleet: dict[str, list[_Work]] = {}
    for name, vehicle in network.vehicles.items():
        work = _Work(vehicle, own_duties.get(name, ()), movements.tours.get(name, ()))
        if vehicle.shared and work.tours:
            for line, own in _by_line(work).items():
                fleet.setdefault(line, []).append(own)
        elif work.duties or work.tours:
            fleet.setdefault(vehicle.line, []).append(work)
    drives = [drive for own in fleet.values() for work in own for drive in work.drives]
    moments = [time for drive in drives for time in (drive.depart, drive.arrive)]
    return _TEMPLATES.get_template("report.html").render(
        title=network.name or "Rufbus",
        caption=caption,
        readings=readings(figures).values(),
        lines=[(line, fleet[name]) for name, line in network.lines.items() if name in fleet],
        names={name: stop.name for name, stop in network.stops.items()},
        times=diagram.TimeAxis.covering(moments or [duty.start for duty in duties]),
        diagram=diagram,
        shared=network.shared,
        colours={name: index for index, name in enumerate(network.vehicles)},
    )
