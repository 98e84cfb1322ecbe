"""Which legacy encoding a file is in, when it is not Unicode."""

import codecs
import re
from itertools import pairwise

from sdlab.tables.notes import Note, listing
from sdlab.tables.options import ReadHints
from sdlab.tables.text import fold

_WESTERN = (
    "äöüßé",
    "àâçéèêëîïôùûüœ",
    "áéíñóúü",
    "àáâãçéêíóôõú",
    "àèéìòù",
    "æøåéó",
    "åäöé",
    "àçèéíïòóúü",
    "áéëïóöèü",
    "äöõüšž",
    "áéíóúöæðþý",
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_ALPHABETS = {  # the accented letters of each language that a code page serves
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": ("çğıöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_SCRIPTS = (
    "cp1251",
    "cp932",
    "cp949",
    "gb18030",
    "cp950",
    "euc_jp",
    "koi8-r",
    "cp866",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
)
_CODE_PAGES = (*_ALPHABETS, *_OTHER_SCRIPTS)
# Signs that may stand beside a letter or a number in any Western text.
_SIGNS = re.compile(
    r"[’‘“”„«»–—…•·´\xa0\xad°×±§©®™€‰]|[²³¹ºª](?![^\W\d])|(?<![^\W\d])(?:µ|[£¥¢½¼¾](?![^\W\d])|[¿¡])"
)
_UNWRITTEN = re.compile("ñ[b-df-hj-np-tv-z]|^[ðß]")
_SURE_BYTES = 60  # of distinct words; below this, detection errs too often to go unchecked


def choose_code_page(chunk: bytes, like: ReadHints | None) -> tuple[str, Note]:
    """The encoding, and a note that shows some cells as they are read in it."""
    cells = unusual_cells(chunk)
    readings = _readings(b"\n".join(cells), [like.encoding] if like and like.encoding else [])
    known = _with_known_words(readings, like.words) if like else ""
    if like and like.encoding in readings and known in ("", like.encoding):
        encoding, why, doubt = like.encoding, ", like the training file", False
    elif known:
        encoding, why, doubt = known, ", which gives labels that the model knows", False
    else:
        why, (encoding, doubt) = "", _guess(cells, readings)
    shown = listing([cell.decode(encoding, "replace").strip() for cell in cells[:4]])
    text = f"The file is not UTF-8, and was read as {encoding}{why}: {shown}. "
    text += "If letters look wrong, set the encoding."
    return encoding, Note(text, warning=doubt, settings=("encoding",))


def is_known_in_code_page(chunk: bytes, like: ReadHints | None) -> bool:
    """Whether a model's labels show it. A few Chinese words can be valid UTF-8 by chance."""
    if not like or not like.words:
        return False
    readings = _readings(b"\n".join(unusual_cells(chunk)), ["utf-8", like.encoding or "utf-8"])
    return _with_known_words(readings, like.words) not in ("", "utf-8")


def unusual_cells(chunk: bytes) -> list[bytes]:
    """The first distinct cells that are not ASCII."""
    lines = b"\n".join([line for line in chunk.split(b"\n") if not line.isascii()][:2000])
    cells = dict.fromkeys(re.split(rb'[\n\t,;"]', lines))
    return [cell for cell in cells if not cell.isascii()][:2000]


def _readings(sample: bytes, also: list[str]) -> dict[str, str]:
    readings = {}
    for encoding in (*also, *_CODE_PAGES):
        try:
            readings[encoding] = sample.decode(encoding)
        except UnicodeError:
            continue
    return readings


def _with_known_words(readings: dict[str, str], words: tuple[str, ...]) -> str:
    known = {part for word in words for part in re.findall(r"[^\s,;|]+", fold(word))}

    def hits(encoding: str) -> int:
        parts = re.findall(r"[^\s,;|]+", fold(readings[encoding]))
        return sum(part in known and not part.isascii() for part in parts)

    best = max(readings, key=hits, default="")
    return best if best and hits(best) else ""


def _guess(cells: list[bytes], readings: dict[str, str]) -> tuple[str, bool]:
    """The likeliest encoding, and whether it is in doubt.

    On a few labels a detector often takes Western text for something else, so cp1252 wins
    wherever it gives words that could be written.
    """
    fit = {e: _spelling(readings[e], _ALPHABETS[e]) for e in _ALPHABETS if e in readings}
    best = max(fit.values(), default=0)
    fitting = [e for e in fit if fit[e] == best > 0 or (e == "cp1252" and fit[e])]
    sample = b" ".join(cells)
    # Chinese read as Korean is strewn with Chinese characters, which Korean seldom uses.
    chinese = 20 * len(re.findall("[一-龥]", readings.get("cp949", ""))) > len(sample) / 2
    detected = _detect(sample, fitting or [e for e in readings if e != "cp949" or not chinese])
    if not readings:
        return detected, True
    if fit.get("cp1252", 0) == best > 0:
        # Turkish and Hungarian letters come out as these, which few Western languages have.
        if re.search("(?i)[ðþý]|õ(?!e)", readings["cp1252"]):
            return detected, True
        has_accents = not _SIGNS.sub("", readings["cp1252"]).isascii()
        rivalled = readings[detected] != readings["cp1252"] or re.search(rb"[\x80-\xff]{3}", sample)
        return "cp1252", has_accents and bool(rivalled)
    return detected, len(sample) - len(sample.decode("ascii", "ignore")) < _SURE_BYTES


def _spelling(text: str, alphabets: tuple[str, ...]) -> int:
    """2 if all the words keep to one language's letters, 1 if each on its own does, or else 0."""
    words = re.findall(r"[^\0-@\[-`{-\x7f]+", _SIGNS.sub(" ", text))
    accented = [word for word in words if not word.isascii()]
    plain = sum(char.isascii() for word in accented for char in word)
    if 3 * plain < sum(map(len, accented)) and any(len(word) > 1 for word in accented):
        return 0  # in another script, nearly all bytes are beyond ASCII

    def fits(letters: str) -> bool:
        used = {char for char in letters.lower().replace("\u0307", "") if not char.isascii()}
        return any(used <= set(alphabet) for alphabet in alphabets)

    def is_word(word: str) -> bool:
        late_capital = any(
            a.islower() and b.isupper() for a, b in pairwise(word) if not b.isascii()
        )
        return fits(word) and not late_capital and not _UNWRITTEN.search(word)

    if sum(map(is_word, accented)) < 0.95 * len(accented):
        return 0
    return 1 + fits("".join(accented))


def _detect(sample: bytes, encodings: list[str]) -> str:
    if len(encodings) < 2:
        return (*encodings, "cp1252")[0]
    import chardet  # slow to load, and few files need it

    names = [{"cp950": "big5", "euc_jp": "euc-jp"}.get(e, e) for e in encodings]
    found = chardet.detect(sample, include_encodings=names, no_match_encoding=names[0])["encoding"]
    name = codecs.lookup(found or encodings[0]).name
    name = "cp950" if name.startswith("big5") else "euc_jp" if name.startswith("euc_j") else name
    return name if name in encodings else encodings[0]
