"""Zippin's removal estimate from k electrofishing passes of equal effort, with catches c_i and total T.

q / (1 - q) - k q^k / (1 - q^k) = sum (i - 1) c_i / T        N = T / (1 - q^k)        p = 1 - q
var N = N (1 - q^k) q^k / ((1 - q^k)^2 - (k p)^2 q^(k - 1))
"""

import numpy as np
from numpy.typing import ArrayLike

from forecasts.core.messages import Message, NotEnoughData


def zippin(catches: ArrayLike) -> tuple[float, float]:
    """The number of fish in the site, and its standard error."""
    caught = np.asarray(catches, dtype=float)
    k, total = len(caught), caught.sum()
    if k < 2:
        raise NotEnoughData(Message("A removal estimate needs at least two passes."))
    if not total:
        raise NotEnoughData(Message("No fish were caught, so there is no removal estimate."))
    mean_pass = np.arange(k) @ caught / total
    if mean_pass >= (k - 1) / 2 - 1e-9:
        raise NotEnoughData(
            Message(
                "The catches do not decline between passes, so there is no removal estimate; the site held at least "
                "{total:,.0f} fish.",
                total=total,
            )
        )
    # The first equation is sum (i - mean pass) q^i = 0 over i < k, which has one root that is not negative.
    roots = np.polynomial.Polynomial(np.arange(k) - mean_pass).roots()
    q = roots[np.isreal(roots)].real.max().clip(min=0)
    taken = 1 - q**k
    fish = total / taken
    return fish, np.sqrt(fish * taken * q**k / (taken**2 - (k * (1 - q)) ** 2 * q ** (k - 1)))
