import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
ARCHITECTURE = ROOT / "docs/development/architecture.md"
MAX_MODULES = 25
NOT_OF_APP = {"docs", "fixtures", "scripts", "soak", "support", "system"}


def test_no_folder_is_a_long_flat_list():
    modules = Counter(p.parent for p in (ROOT / "app").rglob("*.py") if p.stem != "__init__")
    long = [folder for folder, count in modules.items() if count > MAX_MODULES]
    assert [folder for folder in long if folder.name not in ("commands", "routes")] == []


def test_the_tests_mirror_the_source():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    strays = [folder for folder in folders if not (ROOT / "app" / folder).is_dir()]
    assert [folder for folder in strays if folder.parts[0] not in NOT_OF_APP] == []


def paths_named(page):
    """The paths in a page's code spans. One may be short for a path in `app`.

    In a table row that begins with a folder, `name/` is a folder inside that one.
    """
    for line in page.splitlines():
        row = re.match(r"\| `([\w/]+)`", line)
        for span in re.findall(r"`([\w./-]+)`", line):
            if row and span.endswith("/"):
                yield Path(row[1], span)
            elif "/" in span and not span.startswith("/"):
                is_whole = (ROOT / Path(span).parts[0]).is_dir()
                yield Path(span) if is_whole else Path("app", span)


def missing_paths(page):
    return [str(path) for path in paths_named(page) if not (ROOT / path).exists()]


def unnamed_packages(page):
    packages = {path.parent.relative_to(ROOT) for path in ROOT.glob("app/*/**/__init__.py")}
    return sorted(map(str, packages - set(paths_named(page))))


def test_the_architecture_page_names_every_package():
    page = ARCHITECTURE.read_text()
    assert unnamed_packages(page) == []
    assert unnamed_packages(page.replace("`milp/`", "")) == ["app/planning/milp"]


def test_the_architecture_page_names_only_paths_that_exist():
    assert missing_paths(ARCHITECTURE.read_text()) == []
    wrong = "| `app/store` | `db/` and `shelf/` |\nSee `services/trials.py` and `workers/tasks.py`."
    assert missing_paths(wrong) == ["app/store/shelf", "app/services/trials.py"]
