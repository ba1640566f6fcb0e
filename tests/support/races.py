"""Makes something happen in the middle of a decision."""

from app.planning.day_planner import DayPlanner


def during_the_next_solve(monkeypatch, interference):
    original = DayPlanner.decide

    def decide(*arguments):
        monkeypatch.setattr(DayPlanner, "decide", original)
        interference()
        return original(*arguments)

    monkeypatch.setattr(DayPlanner, "decide", decide)
