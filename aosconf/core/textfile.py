"""The one place that reads users' text files, however their editor saved them."""

import codecs
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from aosconf.core.errors import InputError

MEGABYTE = 2**20
DEFAULT_LIMIT = 16 * MEGABYTE
MOST_NESTING = 100  # of tables and lists, or of the parts of a dotted key
LONGEST_KEY = 1000
MOST_DIGITS = 300  # of a whole number, which a float can then hold
UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Up to a `#` that is not within quotes.
_CODE = re.compile(rb"""(?:[^#"']++|"[^"]*+"|'[^']*+'|["'])*+""")
_TOO_LARGE = 10**MOST_DIGITS
_DOS_END_OF_FILE = "\x1a"
_LINE = re.compile(r"^.*", re.MULTILINE)  # a list of all lines can take 20 times a file's size


def read_text(path: Path, limit: int = DEFAULT_LIMIT, *, any_code_page: bool = False) -> str:
    """The text of a file of at most `limit` bytes, as `decode` gives it."""
    try:
        with path.open("rb") as file:
            most = -1 if path.is_file() else limit + 1  # Python sets aside all that is asked for
            data = file.read(most) if path.stat().st_size <= limit else None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    if data is None or len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit / MEGABYTE:g} MB.")
    return decode(data, path, any_code_page=any_code_page)


def decode(
    data: bytes, path: object, *, any_code_page: bool = False, keep_nulls: bool = False
) -> str:
    """The UTF-8, UTF-16 or UTF-32 text in the bytes of a file, with LF line ends.

    A byte of a legacy code page could be any of several letters. Where it does not matter which,
    it becomes UNREADABLE, and elsewhere it is refused.

    Args:
        data: The bytes.
        path: Names the file in errors.
        any_code_page: Whether the format has no text that matters, as in a table of numbers under
            a title. Otherwise such bytes are allowed only in comments that start with `#`.
        keep_nulls: Whether the caller deals with null characters, which are otherwise refused.
    """
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not any_code_page:
            _refuse_unless_in_comments(data, path, error)
        text = data.decode(encoding, "replace")
    if "\0" in text and not keep_nulls:
        cause = " It ends in null bytes, as after a crash." * ("\0" not in text.rstrip("\0"))
        raise InputError(f"{path}: not a text file.{cause}")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_lines(
    path: Path, limit: int = DEFAULT_LIMIT, *, any_code_page: bool = False
) -> Iterator[tuple[int, str]]:
    """The stripped lines that are not blank, each with its number counted from 1."""
    return numbered_lines(read_text(path, limit, any_code_page=any_code_page))


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(_LINE.finditer(text), start=1):
        if stripped := line[0].strip():
            yield number, stripped


def is_title(text: str) -> bool:
    """Whether a line above a table of numbers starts with a word, in any script."""
    return text[0].isalpha() or not (text[0].isascii() or text[0] == "\N{MINUS SIGN}")


def read_json(path: Path, limit: int = DEFAULT_LIMIT) -> Any:
    """The value in a JSON file. A key given twice is an error, since one value would be lost."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                raise InputError(f"{path}: the key {key!r} is given twice. Keep one.")
            table[key] = value
        return table

    text = read_text(path, limit)
    try:
        value = json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 20].partition("\n")[0]
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON at {repr(rest) if rest else 'its end'}: "
            f"{error.msg.removesuffix(' at')}. JSON has straight double quotes, no comments, and "
            "no comma before } or ]."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: JSON nested too deeply, or a number too long.") from None
    check_sizes(value, path)
    return value


def check_sizes(document: object, where: object, keys: tuple[object, ...] = ()) -> None:
    """Refuse keys, whole numbers and nesting beyond the limits, in tables and lists of any format.

    Args:
        document: The tables and lists, or one value.
        where: Names the document in errors.
        keys: Those that lead to it within a larger one, with None for a place in a list.
    """

    def refusal(cause: str) -> InputError:
        name = ".".join(str(key) for key in keys if key is not None)
        return InputError(f"{where}: {f'{name:.60}: ' if name else ''}{cause}.")

    if len(keys) > MOST_NESTING:
        raise refusal(f"nested beyond the limit of {MOST_NESTING} levels")
    if keys and isinstance(keys[-1], str) and len(keys[-1]) > LONGEST_KEY:
        raise refusal(f"a key may have at most {LONGEST_KEY:,} characters")
    if isinstance(document, int) and abs(document) >= _TOO_LARGE:
        raise refusal(f"a number may have at most {MOST_DIGITS} digits")
    if isinstance(document, Mapping):
        for key, value in document.items():
            check_sizes(key, where, keys)
            check_sizes(value, where, (*keys, key))
    elif isinstance(document, list | tuple):
        within = (*keys, None)
        for value in document:
            check_sizes(value, where, within)


def _refuse_unless_in_comments(data: bytes, path: object, error: UnicodeDecodeError) -> None:
    def refusal(line: int) -> InputError:
        name = _encoding(data).upper()
        return InputError(f"{path}, line {line}: not valid {name} text. Save the file as UTF-8.")

    if _encoding(data) != "utf-8":
        raise refusal(data.count(b"\n", 0, error.start) + 1) from None
    for number, line in enumerate(re.finditer(rb"([^\r\n]*)(?:\r\n?|\n|$)", data), start=1):
        try:
            next(_CODE.finditer(line[1]))[0].decode()
        except UnicodeDecodeError:
            raise refusal(number) from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of a first ASCII character.
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8"
