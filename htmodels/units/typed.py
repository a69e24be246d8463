"""Text as people type and paste it, made fit to compare."""

import functools
import re
import unicodedata

_PLAIN = {
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " "),
    **dict.fromkeys([*range(0x2010, 0x2015), 0x2212], "-"),
    **dict.fromkeys([0xAD, *range(0x200B, 0x2010), 0x2060, 0xFEFF], ""),
    # What is typed for want of a degree sign.
    **dict.fromkeys([0xBA, 0x2DA], "°"),
    **{zero + digit: str(digit) for zero in (0x660, 0x6F0, 0x966) for digit in range(10)},
    # The full-width forms of East Asian keyboards.
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
}


def typed_plainly(text: str) -> str:
    """A text without the spaces, dashes and invisible marks that word processors and web pages put in."""
    return text if text.isascii() else text.translate(_PLAIN)


def caseless(name: str) -> str:
    """A name of the user's, without its letter case and however its accents are stored."""
    return unicodedata.normalize("NFC", typed_plainly(name).strip().casefold())


@functools.lru_cache(maxsize=1024)
def folded(word: str) -> str:
    """A key or a choice as all are declared: in lower case, with underscores between its words.

    >>> folded(" Bell-Delaware"), folded("Shell and Tube")
    ('bell_delaware', 'shell_and_tube')
    """
    return re.sub(r"[\s-]+", "_", caseless(word))
