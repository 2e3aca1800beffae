"""One of our own certificates, taken apart for the kernel.

Nothing here is trusted. The kernel checks whatever solutions and lines it is given, so a mistake
can only cause a rejection.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from pbproof.budget import polled
from pbproof.model.extended_formula import ExtendedFormula, Listing, extend
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.proof.stream import Rereader
from pbproof.tools.verify.verdict import Form


@dataclass(frozen=True)
class OwnCertificate:
    """As it stands, this is one in the plain form."""

    instance: Instance
    source: Rereader
    listing: Listing

    @property
    def form(self) -> Form:
        if self.instance.is_mixed:
            return "mixed"
        return "all-solutions" if self.listing.all_solutions else "plain"

    def formula(self) -> tuple[Sequence[Row], Sequence[str]]:
        """The rows and names that the file's own text speaks of."""
        extended = extend(self.instance, self.listing)
        return extended.rows, extended.names

    def refutation(self, formula: ExtendedFormula) -> Iterable[bytes]:
        """The lines that refute `formula`, each at its place in the file."""
        return chain.from_iterable(polled(self._batches(formula)))

    def _batches(self, formula: ExtendedFormula) -> Iterator[Iterable[bytes]]:
        return self.source.batches()
