"""From bytes to text, in the encoding that a file marks, that --encoding names, or that is guessed."""

import codecs
import re

from incrse.base.errors import InputError
from incrse.graph.import_report import ImportReport
from incrse.reading.unpacking import File

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8",
}  # fmt: skip
_OTHER_FORMATS = {
    b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"\xd0\xcf\x11\xe0": "an old Excel file",
    b"\x93NUMPY": "a NumPy file", b"\x89HDF": "an HDF5 file", b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive", b"SQLite format": "a database", b"\x28\xb5\x2f\xfd": "a Zstandard archive",
}  # fmt: skip
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_NOT_FOR_FILES = {"punycode", "idna", "unicode-escape", "raw-unicode-escape", "utf-7"}  # slow, or giving broken text
_HEAD = 1_000_000  # how much of a file a guess rests on

READABLE = (
    "Use a table (CSV, TSV, xlsx, Parquet) or a graph file "
    "(GEXF, GraphML, GML, Pajek, node-link JSON, UCINET DL, GDF, SIF, Matrix Market)."
)


def decode(file: File, encoding: str | None, report: ImportReport) -> str:
    """A byte-order mark overrules `encoding`. Files that are no text are refused."""
    name, content = file
    for magic, kind in _OTHER_FORMATS.items():
        if content.startswith(magic):
            raise InputError(f"{name}: this is {kind}, which cannot be read. {READABLE}")
    marked = next((encoding for mark, encoding in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _declared_in_xml(content) or _unmarked_utf16(content[:4096])
    guessed = False
    try:
        if encoding and (not encoding.isprintable() or codecs.lookup(encoding).name in _NOT_FOR_FILES):
            raise LookupError
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no text encoding called {str(encoding)[:60]!r}. Try cp1252 or utf-16.") from None
    except UnicodeError as error:
        if encoding:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"{name} line {line}: this is not {encoding} text, or it is cut off.") from None
        text, encoding = _guess(content)
        guessed = True

    text = text.removeprefix("\ufeff").rstrip("\0\x1a")
    if "\0" in text or len(re.findall(r"[\x01-\x08\x0e-\x1a]", text[:4096])) > 4 + len(text[:4096]) // 50:
        raise InputError(f"{name}: this is a binary file, not text. {READABLE}")
    if guessed and (word := re.search(r"\w{0,12}[^\x00-\x7f]+\w{0,12}", text)):
        report.remark(
            f"{name} is not valid UTF-8, and was read as {encoding}. If {word[0][:40]!r} looks wrong, set --encoding."
        )
    return text


def _declared_in_xml(content: bytes) -> str | None:
    declared = re.match(rb"<\?xml[^>]{0,200}encoding=.([\w-]{1,40})", content)
    return declared[1].decode() if declared else None


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _guess(content: bytes) -> tuple[str, str]:
    """The text of a file that is not valid UTF-8, and what it was read as."""
    text = content.decode("utf-8", "surrogateescape")
    outside = re.search(r"[^\x00-\x7f]", text)
    head = text[outside.start() if outside else 0 :][:_HEAD]
    if 2 * len(re.findall("[\udc80-\udcff]", head)) < len(re.findall(r"[^\x00-\x7f]", head)):
        return text.translate({0xDC00 + byte: byte for byte in range(128, 256)}), "UTF-8 with stray Latin-1 bytes"
    encoding = _code_page(content)
    return content.decode(encoding), encoding


def _code_page(content: bytes) -> str:
    """Western European, unless whole words lie outside ASCII or a byte has no meaning there."""
    head = content[:200_000]
    runs = re.findall(rb"[\x80-\xff]+", head)
    foreign = sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2
    if foreign or re.search(rb"[\x81\x8d\x8f\x90\x9d]", content):
        from charset_normalizer import from_bytes

        best = from_bytes(head[: head.rfind(b"\n") + 1] or head, cp_isolation=_CODE_PAGES).best()
        if best is not None and "\ufffd" not in content.decode(best.encoding, "replace"):
            return best.encoding
        return "latin-1"  # every byte stays distinct, so no two names become one
    return "cp1252"
