"""Messages for the person at the terminal. Results go to standard output, and these do not."""

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence

_PLAIN = dict.fromkeys("─━−–—", "-") | dict.fromkeys("‘’′", "'") | dict.fromkeys("“”", '"')
_PLAIN |= {"≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "×": "x", "·": "*", "±": "+-", "→": "->"}
_PLAIN |= {"²": "^2", "√": "sqrt", "∞": "inf", "‖": "|", "†": "+", "§": "section ", "Σ": "sum "}


def print_plainly() -> None:
    """Let the standard streams spell out whatever their encoding lacks, and not fail on it."""
    codecs.register_error("moo.plain", _plainly)
    for stream in (sys.stdout, sys.stderr):
        # Other handlers than these, which are Python's own choices, are the user's.
        usual = "strict", "surrogateescape", "backslashreplace"
        if (
            isinstance(stream, io.TextIOWrapper)
            and stream.errors in usual
            and not is_unicode(stream)
        ):
            stream.reconfigure(errors="moo.plain")


def is_unicode(stream: object) -> bool:
    return codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name.startswith("utf")


def _plainly(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def _spelt(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(_PLAIN.get(part, part) for part in parts if not unicodedata.combining(part))
    # What has no plain form gets its number, so that two names stay apart.
    return bare if bare.isascii() else character.encode("ascii", "backslashreplace").decode()


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(message: str) -> None:
    say(f"warning: {message}")


def without_passwords(text: str) -> str:
    return re.sub(r"://[^/@\s]*@", "://", text)


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def columns(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Plain, aligned text that never cuts a value short."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
