"""Makes something happen in the middle of a decision."""

from app.planning.dispatcher import Dispatcher


def during_the_next_solve(monkeypatch, interference):
    original = Dispatcher.decide

    def decide(*arguments):
        monkeypatch.setattr(Dispatcher, "decide", original)
        interference()
        return original(*arguments)

    monkeypatch.setattr(Dispatcher, "decide", decide)
