"""The bytes by which saved work, workbooks and Parquet files are known."""

import re

ARCHIVE_HEAD = "incrse.json"
EVENT_FILE_MARK = re.compile(r'\s*"?# incrse events, version (\d{1,9})')


def is_saved(content: bytes) -> bool:
    """Whether a file begins as an ".incrse" archive or an event file does."""
    return is_incrse_archive(content) or EVENT_FILE_MARK.match(content[:100].decode("utf-8-sig", "replace")) is not None


def is_incrse_archive(content: bytes) -> bool:
    """Whether a file is an ".incrse" archive, even if it is cut off. The zip's first member tells."""
    return content.startswith(b"PK\x03\x04") and content[30 : 30 + len(ARCHIVE_HEAD)] == ARCHIVE_HEAD.encode()


def is_workbook(content: bytes) -> bool:
    return content.startswith(b"PK") and b"xl/workbook." in content[-1_000_000:]


def is_parquet(content: bytes) -> bool:
    """Text may begin with these letters too, but no control character follows them."""
    return content.startswith(b"PAR1") and re.search(rb"[\x00-\x08\x0e-\x19]", content[:64]) is not None
