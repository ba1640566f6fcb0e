import json
import re
from pathlib import Path

from tests.support.networks import DAY, cross_document

PAGE = Path(__file__).parents[1] / "docs/reference/python.md"


def test_the_documented_program_runs_as_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("network.json").write_text(json.dumps(cross_document()))
    Path("bookings.csv").write_text(f"date,from,to,departure\n{DAY},a,d,8:00\n{DAY},a,s,10:00\n")
    exec(re.search(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)[1], {})
    assert capsys.readouterr().out == "2 accepted, 0 faults\n" * 2
