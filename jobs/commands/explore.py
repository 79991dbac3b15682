"""`moo explore`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._support.console import say
from .._support.files import write_atomically
from ._shared import best_designs


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = (
        "Writes DIR/explore/index.html, which needs no network. On it you filter, compare and\n"
        "download the non-dominated designs, and get the command that refines a selection."
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    best_designs.add_options(parser)


def run(arguments: Namespace) -> int:
    from moo.analysis.explore.page import Offer, explorer_page

    from ..planning.overrides import literal
    from ..storage.folder import Folder
    from ..storage.manifest import manifests
    from ._shared.refinement import refinement

    folder = Folder(arguments.folder).require()
    plans = manifests(folder)
    offers = [
        Offer(best, best_designs.suggested(best, arguments), refinement(best, folder, plans))
        for best in best_designs.of_each_problem(arguments, "explore")
    ]
    html, thinned = explorer_page(folder.path.resolve().name, offers, literal)
    page = folder.path / "explore" / "index.html"
    write_atomically(page, html.encode(errors="backslashreplace"), page.parent)
    for note in thinned:
        say(note)
    if thinned and len(offers) > 1:
        say("The problems share the page. --problem and --n-obj leave more room for one.")
    print(page)
    return 0
