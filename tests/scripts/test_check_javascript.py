import pytest

from scripts.check_javascript import OPT_IN, ROOT, faults

TYPED = "/** @param {number} count */\nexport const twice = (count) => 2 * count;\n"
RELEASED = (ROOT / "app/web/static/shared/dom.js").as_uri()


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        (f'{OPT_IN}export {{ h }} from "{RELEASED}";\n{TYPED}', None),
        (TYPED, "must start with"),
        (f"{OPT_IN}export const twice = (count) => 2 * count;\n", "implicitly has an 'any' type"),
        (f'{OPT_IN}{TYPED}twice("two");\n', "not assignable"),
        (f"{OPT_IN}const unused = 1;\n{TYPED}", "no-unused-vars"),
    ],
)
def test_a_new_file_is_linted_and_type_checked(tmp_path, source, complaint):
    (path := tmp_path / "new.js").write_text(source)
    found = "\n".join(faults([path]))
    assert complaint in found if complaint else not found
