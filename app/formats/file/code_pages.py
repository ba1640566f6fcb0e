"""Guesses the code page of text that is not Unicode."""

import re
from collections import Counter

_SAMPLE_BYTES = 2**20
_GERMAN, _FRENCH = "äöüß", "àâçèéêëîïôùûœ"
# The first wins a tie.
_ALPHABETS = (
    *(("cp1252", letters) for letters in (_GERMAN, _FRENCH, "áàâãçéêíñóôõúüºª", "àèéìòù", "åäæöø")),
    *(("cp1250", letters) for letters in ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "čćđšž")),
    ("iso8859-2", "ąćęłńóśźż"),
    ("cp1254", "çğıöşü"),
    ("cp1257", "ąčęėįšųūžāēģīķļņ"),
    *((page, letters) for page in ("cp850", "mac-roman") for letters in (_GERMAN, _FRENCH)),
)
_OTHER_SCRIPTS = ("cp932", "gb18030", "big5", "cp949", "euc_jp", "cp1251", "cp1253", "cp1256")
_WORDS = rb"[\x80-\xff][\x40-\xff]*"
_SIGNS = "\xa0–€°"


def guess_code_page(data: bytes) -> str:
    """The code page in which the most letters belong to one language.

    Statistical detectors need more text than the few umlauts of a list of stops, so one is asked
    only about scripts in which whole words lie outside ASCII.
    """
    foreign = [line for line in data.splitlines() if not _is_utf8(line)]
    sample = b"\n".join(foreign)[:_SAMPLE_BYTES]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    counts = Counter(b"".join(runs))
    if sum(len(run) for run in runs if len(run) > 3) > max(8, counts.total() / 3):
        from charset_normalizer import from_bytes

        if best := from_bytes(
            b" ".join(re.findall(_WORDS, sample)), cp_isolation=list(_OTHER_SCRIPTS)
        ).best():
            return best.encoding

    def fit(candidate: tuple[str, str]) -> int:
        page, letters = candidate
        return sum(
            count
            for byte, count in counts.items()
            if bytes([byte]).decode(page, errors="replace").lower() in letters + _SIGNS
        )

    return max(_ALPHABETS, key=fit)[0]


def _is_utf8(line: bytes) -> bool:
    return line.isascii() or line.decode(errors="ignore").encode() == line
