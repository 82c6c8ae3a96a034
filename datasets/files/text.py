"""The one place where users' files become bytes and text."""

import codecs
import re
from pathlib import Path

from ..errors import Fault, InputError

MAX_BYTES = 64 * 2**20
MAX_MEMBERS, MAX_UNPACKED = 1_000, 256 * 2**20

_WESTERN = {
    *map(chr, range(128)),
    *"äöüÄÖÜßéèêëàâáãåçñóòôõúùûíìîïøØæÉÀÈÓÁÍÚÑÇ°²³µ±×·–—‘’“”„«»€£§‰½¼\xa0",
}
_CODE_PAGES = ["cp1252", "cp1251", "gb18030", "big5", "cp932", "cp949"]
# A header is too short to tell these code pages apart by anything but its own words.
_WORDS_OF_THE_FIELD = {
    "cp949": "깊이|심도|토압|변위|압력|응력",
    "cp932": "深さ|深度|土圧|変位|応力",
    "big5": "深度|壓力|位移|應力",
    "cp1251": "лубин|авлени|еремещ",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """Read a file, but refuse it at once if it is over the limit."""
    try:
        with path.open("rb") as file:
            content = b"" if path.stat().st_size > limit else file.read(limit + 1)
        if max(len(content), path.stat().st_size) > limit:
            raise InputError(Fault(path, f"is larger than the limit of {limit // 2**20} MiB"))
    except OSError as error:
        raise InputError(Fault(path, f"cannot be read: {error.strerror}")) from None
    return content


def decode(path: Path, content: bytes, encoding: str | None = None) -> tuple[str, list[Fault]]:
    """Text with plain line ends, and a note if a legacy code page had to be inferred."""
    chosen = encoding or _detect(content)
    try:
        text = content.decode(chosen)
    except LookupError:
        raise InputError(Fault(path, f"there is no text encoding called {chosen!r}")) from None
    except UnicodeError:
        cause = f"is not {chosen} text; save it as UTF-8"
        raise InputError(Fault(path, cause)) from None
    if "\0" in text.rstrip("\0"):
        raise InputError(Fault(path, "is not a text file"))
    notes = []
    if not encoding and not chosen.startswith("utf"):
        notes.append(Fault(path, f"is not UTF-8; its text was read as {chosen}"))
    return re.sub(r"\r\r?\n|\r", "\n", text.replace("\ufeff", "").rstrip("\0\x1a")), notes


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > min(len(content), 4096) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _decodes(content, "utf-8"):
        return "utf-8"
    return _legacy_code_page(content)


def _legacy_code_page(content: bytes) -> str:
    """charset-normalizer takes a short Western text with an accent or two for an Asian one, so
    the two commonest code pages are tried by their own usual characters first."""
    lines = [line for line in content[: 2**20].splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:65536]
    has_wide_characters = re.search(rb"[\x80-\xff]{3}", sample)
    if not has_wide_characters and set(sample.decode("cp1252", "replace")) <= _WESTERN:
        return "windows-1252"
    for code_page, words in _WORDS_OF_THE_FIELD.items():
        if re.search(words, sample.decode(code_page, "ignore")) and _decodes(content, code_page):
            return code_page
    if _decodes(content, "gb18030") and _is_common_chinese(sample.decode("gb18030", "ignore")):
        return "gb18030"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "windows-1252"


def _is_common_chinese(text: str) -> bool:
    """Tell whether most characters beyond ASCII are GB 2312's symbols or common ones, not kana."""
    codes = [each.encode("gb2312", "ignore") for each in text if not each.isascii()]
    common = [code for code in codes if b"\xa1" <= code < b"\xd8" and code[0] not in (0xA4, 0xA5)]
    return len(common) > 0.7 * len(codes)


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def overfull(path: Path) -> InputError:
    """Return the refusal of an archive that is over the limits."""
    cause = f"holds more than the limit of {MAX_MEMBERS:,} members or {MAX_UNPACKED // 2**20} MiB"
    return InputError(Fault(path, cause))
