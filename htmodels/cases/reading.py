"""A case file's bytes into a table."""

import re
import tomllib
from pathlib import Path

from htmodels.cases.sizes import DEEPEST, MOST_BYTES
from htmodels.entries import RawDict
from htmodels.errors import InputError
from htmodels.files import decoding, encoding_of, is_binary
from htmodels.units.typed import typed_plainly

_DOUBLE = "“”„«»"
_SINGLE = "\N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}"
_ENDS_A_VALUE = r"(?=[^\S\n]*(?:[,.=\]}#\n]|$))"
_KEPT = r'"""(?s:\\.|[^\\])*?"""|' + r"'''(?s:.)*?'''|" + r'"(?:\\.|[^"\\\n])*"|' + r"'[^'\n]*'|#.*"
_PIECE = re.compile(
    # A word processor curls both quotes of a text, or only the one that was typed last.
    rf'(?:[{_DOUBLE}]|"(?=[^"\n{_DOUBLE}]*[{_DOUBLE}]{_ENDS_A_VALUE}))(?P<double>[^"\n]*?)["{_DOUBLE}]{_ENDS_A_VALUE}'
    rf"|[{_SINGLE}](?P<single>[^'\n]*?)['{_SINGLE}]{_ENDS_A_VALUE}|(?P<kept>{_KEPT})|[^\0-\x7f]"
)
_KEY = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
_TOO_DEEP = re.compile(rf"(?m)(?:^[ \t\[]*+|[{{,][ \t]*+)(?:{_KEY}[ \t]*+\.[ \t]*+){{{DEEPEST}}}")
_VALUE = re.compile(r"(?P<before>[=\[,]\s*)(?P<value>[^\s=\[\]{},\"'#](?:[^=\[\]{},\"'#]|(?<=\d),(?=\d))*)")
_LONGEST_MENDED = 2000


def read(file: Path) -> RawDict:
    """Read TOML in Unicode or Windows' western code page, also after a word processor has had it."""
    return read_with_text(file)[0]


def read_with_text(file: Path) -> tuple[RawDict, str]:
    """Likewise, with the plain TOML that the table comes from."""
    text = _text(file)
    if _TOO_DEEP.search(text):
        raise InputError(f"{file}: its tables are nested over {DEEPEST} deep, which is the limit.")
    try:
        return _parsed(text, file), text
    except ValueError:
        text = "\n".join(line if len(line) > _LONGEST_MENDED else _mended(line) for line in text.split("\n"))
    try:
        return _parsed(text, file), text
    except ValueError as error:
        raise InputError(f"{file} is not valid TOML: {error}.{_remedy(text, str(error))}") from None


def _parsed(text: str, file: Path) -> RawDict:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{file}: its lists or tables are nested over {DEEPEST} deep, which is the limit.") from None


def _text(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{file}: cannot be read ({getattr(error, 'strerror', error)}). "
            "Give the path of a case file; `htmodels examples` has some."
        ) from None
    if len(content) > MOST_BYTES:
        raise InputError(f"{file} has over {MOST_BYTES / 1e6:g} MB, which is the limit for a case file.")
    encoding = encoding_of(content)
    if content.startswith((b"PK\x03\x04", b"{\\rtf")) or is_binary(content, encoding):
        raise InputError(f"{file} is not plain text. Give a case file, saved as text and not as a document.")
    return re.sub("\r\r?\n|\r", "\n", content.decode(*decoding(encoding))).rstrip("\0\x1a")


def _mended(line: str) -> str:
    """A line with plain quotes around its texts, plain spaces and signs between them, and no fence of a code block."""

    def plain(piece: re.Match[str]) -> str:
        if piece["double"] is not None:
            return f'"{piece["double"]}"'
        return f"'{piece['single']}'" if piece["single"] is not None else piece["kept"] or typed_plainly(piece[0])

    if re.fullmatch(r"\s*```\w*\s*", line):
        return ""
    return line if line.isascii() else _PIECE.sub(plain, line)


def _remedy(text: str, complaint: str) -> str:
    """The line at fault, and if values lack quotes or have decimal commas, how it should read."""
    lines, place = text.rstrip().split("\n"), re.search(r"at line (\d+)", complaint)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:_LONGEST_MENDED]
    if re.search("Cannot|Duplicate", complaint):
        return f"\nLine {number} is: {line}\nGive each key and each table once."
    pieces = re.split(f"({_KEPT})", line)
    pieces[::2] = [_VALUE.sub(_quoted, piece) for piece in pieces[::2]]
    if (right := "".join(pieces)) != line and _is_toml(right):
        cause = "Decimals take a point, and texts" if re.search(r"\d,\d", line) else "Texts"
        return f"\nLine {number} is: {line}\n{cause} and values with units go in quotes. Write: {right}"
    if re.search(r"=\s*\d+,\d{3}(?!\d)", line):
        return f"\nLine {number} is: {line}\nThere a comma may mark thousands or decimals. Use only a decimal point."
    shown = f"\nLine {number} is: {line}\n" if place else " "
    return f'{shown}Check the quotes and brackets. Texts and values with units go in quotes: area = "20 m2".'


def _quoted(found: re.Match[str]) -> str:
    value = found["value"].rstrip()
    if found.string[found.end() :].startswith("=") or re.search(r"\d,\d{3}(?!\d)", value):
        return found[0]
    plain = value.lower() if value.lower() in ("true", "false") else re.sub(r"(?<=\d),(?=\d)", ".", value)
    return found["before"] + (plain if _is_toml(f"key = {plain}") else f'"{plain}"') + found["value"][len(value) :]


def _is_toml(line: str) -> bool:
    try:
        tomllib.loads(line)
    except (ValueError, RecursionError):
        return False
    return True
