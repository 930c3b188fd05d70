"""Bytes as text."""

import codecs
import re
import unicodedata

from dwoa.model.errors import InputError
from dwoa.readers.findings import Finding, Guess
from dwoa.readers.vocabulary import meaning, mentions

_MARKS = (  # UTF-32's begins like UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CODE_PAGES = (  # the commonest first
    *("cp1252", "cp1250", "cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1254", "cp1253"),
    *("cp1256", "cp1255", "cp1257", "cp1258", "cp874", "iso8859_2", "koi8_r", "cp866", "cp850"),
    *("euc_jp", "mac_roman"),
)
# Latin code pages differ in few letters, and only the right one spells a single language.
_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúüñ", "áâãàçéêíóôõú", "åäöæøé", "àèéìòù"),
    *("ąćęłńóśźż", "áäčďéěíľňóôřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ", "âçğıöşü"),
    *("āčēģīķļņšūž", "ąčęėįšųūž"),
)
_SAMPLE = 65_536
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[Finding]]:
    """The text, with "\\n" for every line end, and notes on what was guessed."""
    if data[:1024].lstrip().startswith(b"%PDF"):
        raise InputError(
            "The file is a PDF, which DWOA does not read. Use the spreadsheet that it was printed "
            "from, or copy the table into one."
        )
    encoding = encoding or _marked_encoding(data)
    try:
        text, notes = (data.decode(encoding), []) if encoding else _guess(data)
    except InputError:
        raise
    except LookupError:
        raise InputError(f"There is no encoding named {encoding!r}. Try cp1252.") from None
    except ValueError:
        raise InputError(
            f"The file is not valid {encoding} text. Save it again as CSV in UTF-8, or as xlsx."
        ) from None
    _refuse_binary(text[:_SAMPLE])
    text = text.removeprefix("\ufeff").rstrip("\x1a\x00").replace("\r\r\n", "\n")
    return re.sub("\r\n?|[\x85\u2028\u2029]", "\n", text), notes


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte in each digit and separator.
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 5, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(sample: str) -> None:
    if len(_CONTROL.findall(sample)) > 2 + len(sample) / 50:
        raise InputError("The file is neither text nor a workbook. Save the table as CSV or xlsx.")


def _guess(data: bytes) -> tuple[str, list[Finding]]:
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode(), []
    except UnicodeDecodeError:
        _refuse_binary(data[:_SAMPLE].decode("latin-1"))
    # Only the cells with other letters than ASCII tell encodings apart.
    cells = re.split(rb"[,;\t\r\n]", data[: 16 * _SAMPLE])
    sample = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    sample = sample if len(sample) < 4096 else sample[:4096].rpartition(b" ")[0]
    as_utf8 = sample.decode(errors="replace")
    if 2 * as_utf8.count("\ufffd") <= sum(not letter.isascii() for letter in as_utf8):
        encoding = "utf-8"  # with a few stray bytes
    else:
        encoding = _likeliest_code_page(sample)
    note = (
        f"The file is not clean UTF-8, and was read as {encoding}, which is a guess. If names look "
        "wrong, set the encoding or save the file as UTF-8."
    )
    text = data.decode(encoding, "surrogateescape")
    return text.translate({0xDC00 + byte: byte for byte in range(128, 256)}), [Guess(note)]


def _likeliest_code_page(sample: bytes) -> str:
    """A few names are little for statistics to go on, so words that we know count first."""
    from charset_normalizer import from_bytes

    matches = from_bytes(sample, cp_isolation=list(CODE_PAGES), threshold=1, enable_fallback=False)
    ratings = {
        encoding: match.chaos - match.coherence / 4
        for match in matches
        for encoding in match.could_be_from_charset
    }

    def doubt(encoding: str) -> tuple[int, float]:
        try:
            text = unicodedata.normalize("NFC", sample.decode(encoding))
        except UnicodeDecodeError:
            return 1, 0
        words = [word for word in text.split()[:40] if not word.isascii()]
        known = sum(
            bool(meaning(word) or any(mentions(word, kind) for kind in ("process", "machine")))
            for word in words
            if len(word) > 1 and word.isalnum()
        )
        rarity = CODE_PAGES.index(encoding) / 50
        latin = set(re.findall("[ß-ɏ]", "".join(words).lower()))
        mixed = not any(latin <= set(alphabet) for alphabet in _ALPHABETS)
        return -known, ratings.get(encoding, 1) + rarity + _oddness(words) + mixed / 2

    return min(CODE_PAGES, key=doubt)


def _oddness(words: list[str]) -> float:
    """The share of words that no language would spell so: "Ïå÷ü", "Ci¹g", "Cafй"."""

    def is_odd(word: str) -> bool:
        word = word.strip("()[].:\"'")
        scripts = {unicodedata.name(letter, "?")[:4] for letter in word if letter.isalpha()}
        return bool(
            re.search("[À-ɏ]{4}|[\uff61-\uff9f]", word)
            or ("LATI" in scripts and len(scripts) > 1)
            or any(unicodedata.category(sign)[0] in "SCNP" for sign in word if sign > "~")
            or not (word.islower() or word.isupper() or word[1:] == word[1:].lower())
        )

    return sum(map(is_odd, words)) / max(len(words), 1)
