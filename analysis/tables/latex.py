"""Tables for pdfLaTeX that need booktabs and nothing else."""

import re
import textwrap
import unicodedata

from .grid import Cell, Grid, column_blocks

# What fits an article's text block at \scriptsize, in characters and in rows.
PAGE_COLUMNS = 84
PAGE_ROWS = 44
_GAP = 2

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_CAPITALS = {"Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Σ": "Sigma", "Ω": "Omega"}
_SYMBOLS = {
    **{char: "\\" + char for char in "&%$#_{}"},
    # Braces keep these from being read as an option of \\, or as half of a ligature.
    **{char: f"{{{char}}}" for char in "[]*`'"},
    **{chr(ord("α") + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "-"},
    **{char: f"$\\{name}$" for char, name in _CAPITALS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "--": "-{}-{}",
    "–": "--",
    "−": "$-$",
    "≈": r"$\approx$",
    "≤": r"$\le$",
    "×": r"$\times$",
    "±": r"$\pm$",
    "⁺": "$^+$",
    "²": "$^2$",
    "†": r"\dag{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def escape(text: str) -> str:
    r"""`text` as LaTeX. A character that pdfLaTeX has no glyph for is shown by its code point.

    >>> print(escape("a_b&% é"))
    a\_b\&\% \'{e}
    """
    return "".join(map(_character, re.findall("--|.", _spelt(text))))


def floats(grid: Grid) -> str:
    """One table environment, or several if the grid is too wide or too long for a page."""
    grid = grid._replace(header=[*map(_spelt, grid.header)])
    widths = grid.widths(
        [[_spelt(cell.text) for cell in row] for row in grid.rows], PAGE_COLUMNS, _GAP
    )
    blocks = column_blocks(widths, grid.keys, PAGE_COLUMNS, _GAP)
    pages = [
        grid._replace(rows=grid.rows[start : start + PAGE_ROWS])
        for start in range(0, max(len(grid.rows), 1), PAGE_ROWS)
    ]
    parts = [_tabular(page, block, widths) for block in blocks for page in pages]
    notes = " ".join(map(escape, grid.notes_with_bold))
    if notes:
        parts[-1] += f"\n\\par\\smallskip\n\\parbox{{\\linewidth}}{{\\raggedright {notes}}}"
    return "\n\n".join(
        "\\begin{table}[htbp]\n\\centering\n"
        f"\\caption{{{escape(grid.title)}{' (continued)' if index else ''}}}\n"
        f"\\smallskip\\scriptsize\\setlength{{\\tabcolsep}}{{3pt}}\n{part}\n\\end{{table}}"
        for index, part in enumerate(parts)
    )


def document(body: str) -> str:
    """A file that supplies its own preamble, unless it is read from within a document."""
    return "\n".join(
        [
            r"% Compile this file alone, or \input it into a paper that loads booktabs.",
            r"\expandafter\ifx\csname @nodocument\endcsname\relax\def\mooend{}\else",
            r"\documentclass{article}\usepackage{booktabs}\def\mooend{\end{document}}",
            r"\begin{document}\fi",
            "",
            body,
            "",
            r"\mooend",
        ]
    )


def _tabular(grid: Grid, block: list[int], widths: list[int]) -> str:
    def heading(j: int) -> str:
        lines = textwrap.wrap(
            grid.header[j], widths[j], break_long_words=False, break_on_hyphens=False
        )
        stacked = r"\\".join(map(escape, lines))
        return f"\\shortstack[l]{{{stacked}}}" if len(lines) > 1 else stacked

    rows = [[_cell(row[j], j >= grid.keys) for j in block] for row in grid.sparse_rows]
    return "\n".join(
        [
            f"\\begin{{tabular}}{{{'l' * len(block)}}}",
            r"\toprule",
            " & ".join(map(heading, block)) + r" \\",
            r"\midrule",
            *(" & ".join(row) + r" \\" for row in rows),
            r"\bottomrule",
            r"\end{tabular}",
        ]
    )


def _cell(cell: Cell, is_figure: bool) -> str:
    text = escape(re.sub(r"(?<!\w)-(?=[0-9])", "−", cell.text) if is_figure else cell.text)
    return f"\\textbf{{\\boldmath {text}}}" if cell.best else text


def _spelt(text: str) -> str:
    """`text` with the characters that pdfLaTeX has no glyph for as their code points."""
    return "".join(char if _character(char) else f"[U+{ord(char):04X}]" for char in text)


def _character(char: str) -> str:
    """Empty where there is no glyph."""
    if char in _SYMBOLS or char.isascii():
        return _SYMBOLS.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    letter, mark = parts[0], parts[1:]
    is_latin = letter.isascii() and letter.isalpha()
    return f"\\{_ACCENTS[mark]}{{{letter}}}" if is_latin and mark in _ACCENTS else ""
