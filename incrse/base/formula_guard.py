"""Text in CSV cells that a spreadsheet will not take for a formula."""

_TRIGGERS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def guard(value: object) -> str:
    """The text of a value, behind an apostrophe if it begins as a formula could, or with an apostrophe."""
    text = str(value)
    return "'" + text if text.lstrip(" ").startswith(_TRIGGERS) else text


def unguard(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].lstrip(" ").startswith(_TRIGGERS) else cell
