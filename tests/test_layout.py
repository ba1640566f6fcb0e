from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MAX_MODULES = 25
NOT_OF_APP = {"fixtures", "scripts", "soak", "support", "system"}


def test_no_folder_is_a_long_flat_list():
    modules = Counter(p.parent for p in (ROOT / "app").rglob("*.py") if p.stem != "__init__")
    long = [folder for folder, count in modules.items() if count > MAX_MODULES]
    assert [folder for folder in long if folder.name not in ("commands", "routes")] == []


def test_the_tests_mirror_the_source():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    strays = [folder for folder in folders if not (ROOT / "app" / folder).is_dir()]
    assert [folder for folder in strays if folder.parts[0] not in NOT_OF_APP] == []
