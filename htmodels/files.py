"""Users' files: text in whatever encoding it was saved, and output that is written whole or not at all."""

import codecs
import contextlib
import re
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path

from htmodels.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WESTERN = "cp1252"


def encoding_of(content: bytes) -> str:
    """The encoding of a file, or of its beginning: by its mark, or else UTF-16 or UTF-8. See `decoding` for the rest.

    >>> encoding_of("25 °C".encode("utf-8-sig")), encoding_of("25 °C".encode("utf-16-le"))
    ('utf-8-sig', 'utf-16-le')
    """
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = (content[start:2000:2].count(0) for start in (0, 1))
    if max(even, odd) > len(content[:2000]) / 5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def decoding(encoding: str) -> tuple[str, str]:
    """The codec and the error handler for a text. Edited files mix UTF-8 with the code page, so both are read.

    >>> ("25 °C".encode() + ", 3 m²".encode("cp1252")).decode(*decoding("utf-8"))
    '25 °C, 3 m²'
    """
    codecs.register_error("htmodels.western", _as_western)
    return encoding, "htmodels.western" if encoding.startswith("utf-8") else "replace"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(_WESTERN, "replace"), error.end


def is_binary(start: bytes, encoding: str) -> bool:
    """Whether the beginning of a file has too many control characters to be text."""
    text = start[:2000].decode(encoding, "replace").rstrip("\0")
    return len(re.findall("[\0-\x08\x0e-\x19]", text)) > len(start[:2000]) / 25


def refuse_overwriting(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Before any work is done, refuse outputs that are inputs or each other, under any name, or have no folder."""
    taken = dict.fromkeys(inputs, "is an input")
    for output in outputs:
        for other, what in taken.items():
            if output.resolve() == other.resolve() or (output.exists() and other.exists() and output.samefile(other)):
                raise InputError(f"{output} {what}, and is left as it is. Give another name to write to.")
        if output.is_dir() or not output.resolve().parent.is_dir():
            problem = "it is a folder" if output.is_dir() else "its folder does not exist"
            raise InputError(f"{output} cannot be written: {problem}. Give another name to write to.")
        taken[output] = "is given for two outputs"


@contextlib.contextmanager
def whole(file: Path) -> Iterator[Path]:
    """A draft to write to, which takes the file's place only once it is complete."""
    # A device or a pipe cannot be replaced, and has nothing to lose.
    is_special = file.exists() and not file.is_file()
    target = file if is_special else file.resolve()
    draft = target if is_special else target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        yield draft
        if not is_special:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{file} cannot be written ({error.strerror or error}). Close it if it is open, or give another name."
        ) from None
    finally:
        if not is_special:
            with contextlib.suppress(OSError):
                draft.unlink()
