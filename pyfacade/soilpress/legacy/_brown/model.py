"""The input of PSIT."""

from soilpress._shared.files import output
from soilpress._shared.results.result import FilePath, record
from soilpress.legacy._brown.cards import punch_deck, read_deck
from soilpress.legacy._brown.parts import DeckFields
from soilpress.legacy._brown.rules import check_deck


@record
class Deck(DeckFields):
    """A checked PSIT problem, in any consistent units, with y up. Nodes and elements count from 1.

    `nodes` has a row of x, y for each node, and `elements` a row of three nodes, anticlockwise, in the
    order of the lifts. `modulus` is one number, or one an element. `loads` and `guesses` have a row of
    x, y for each node. The first `block` elements are a foundation, which gets no stresses. Starting
    guesses are renewed from the `renew_from`-th node in place. The last three settings shape the printout.

    >>> from soilpress.legacy import Lift, Support
    >>> deck = Deck(
    ...     nodes=[(0, 0), (1, 0), (0, 1), (1, 1)],
    ...     elements=[(1, 2, 4), (1, 4, 3)],
    ...     modulus=1000,
    ...     supports=[Support(1), Support(2)],
    ...     lifts=[Lift(last_element=2, supports=2, poisson=0.3, density=20)],
    ... )
    >>> deck.to_cards().splitlines()[2]
    '   1   1   2   4      1000.0'
    """

    def __post_init__(self) -> None:
        check_deck(self)
        super().__post_init__()

    @staticmethod
    def read(path: FilePath, encoding: str | None = None) -> "Deck":
        """Read the original cards.

        Parameters
        ----------
        path : path
            The file, or "-" for standard input.
        encoding : str, optional
            The code page of a title that is neither Unicode nor Windows-1252, such as "cp1251".

        Returns
        -------
        Deck
            The checked deck.
        """
        return read_deck(path, encoding, Deck)

    def to_cards(self) -> str:
        """The original cards. Warns if a number has more digits than its columns hold."""
        return punch_deck(self)

    def write(self, path: FilePath) -> None:
        """Save the cards of `to_cards` as a file."""
        output.write(path, self.to_cards())
