"""Text that reads in two ways: with keys in a terminal, and with names in a paper.

Both are built side by side, so that no finished text is ever searched for keys.

>>> note = phrase("{} beats {}.", Wording("nsga2", "NSGA-II"), "my nsga2")
>>> note, on_paper(note)
('nsga2 beats my nsga2.', 'NSGA-II beats my nsga2.')
"""

from collections.abc import Iterable


class Wording(str):
    """A string with keys, which also knows how it reads on `paper`.

    Any operation of `str`, or an f-string, gives the keys alone. `phrase` and `joined` keep both.
    """

    paper: str

    def __new__(cls, keys: str, paper: str | None = None) -> "Wording":
        self = super().__new__(cls, keys)
        self.paper = str(keys) if paper is None else paper
        return self


def on_paper(text: object) -> str:
    """How `text` reads in a paper. Plain text reads as it is."""
    return text.paper if isinstance(text, Wording) else str(text)


def phrase(template: str, *parts: object) -> Wording:
    """`template` with a part in each `{}`. Users' text goes in a part, never in the template."""
    return Wording(template.format(*parts), on_paper(template).format(*map(on_paper, parts)))


def joined(parts: Iterable[str], separator: str = ", ") -> Wording:
    items = list(parts)
    return Wording(separator.join(items), separator.join(map(on_paper, items)))
