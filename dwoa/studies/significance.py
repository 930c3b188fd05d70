"""Whether differences between algorithms are more than chance. Instances are the pairs."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from dwoa.display import wording
from dwoa.studies.results import Selection
from dwoa.studies.tables import Measure, Table

LEVEL = 0.05
_PERMUTED_UP_TO = 13  # pairs; see the notes of scipy.stats.wilcoxon


@dataclass(frozen=True)
class Significance:
    instances: int
    left_out: int  # instances on which a run or its figure is missing
    zero_references: int  # instances left out because they have no percentages
    ranks: pd.Series  # mean Friedman ranks, the best first
    friedman_p: float | None  # the test needs three algorithms
    pairs: pd.DataFrame  # better, worse, wins, ties, losses, p, holm_p

    @property
    def table(self) -> Table:
        labels = self.pairs[["better", "worse", "wins", "ties", "losses"]]
        verdicts = np.where(
            self.pairs.index.isin(self._significant.index), "significant", "could be chance"
        )
        return Table.whole(
            labels.set_axis(["Ahead", "Behind", "Wins", "Ties", "Losses"], axis=1),
            self.pairs[["p", "holm_p"]].set_axis(["p", "p after Holm"], axis=1),
            decimals=4,
            notes=pd.DataFrame({"Verdict": verdicts}),
        )

    @property
    def alike(self) -> list[list[str]]:
        """The longest stretches of the ranking within which no difference is significant."""
        names, significant = list(self.ranks.index), self._significant
        apart = set(map(frozenset, zip(significant["better"], significant["worse"], strict=True)))
        stretches: list[list[str]] = []
        stretch: list[str] = []
        for name in names:
            clashes = [at for at, other in enumerate(stretch) if frozenset((name, other)) in apart]
            if clashes:
                stretches.append(stretch)
                stretch = stretch[clashes[-1] + 1 :]
            stretch = [*stretch, name]
        return [stretch for stretch in [*stretches, stretch] if len(stretch) > 1]

    @property
    def wins(self) -> pd.DataFrame:
        """On how many instances the row's algorithm beats the column's."""
        return self._square(self.pairs, self.pairs["wins"], self.pairs["losses"])

    @property
    def leads(self) -> pd.DataFrame:
        """1 where the row's algorithm is significantly better, and −1 where it is worse."""
        return self._square(self._significant, 1, -1)

    @property
    def critical_difference(self) -> float:
        """Nemenyi's: mean ranks that are further apart differ significantly."""
        count = len(self.ranks)
        spread = stats.studentized_range.ppf(1 - LEVEL, count, np.inf)
        return float(spread * np.sqrt(count * (count + 1) / (12 * self.instances)))

    @property
    def verdict(self) -> str:
        leader, count = self.ranks.index[0], len(self.ranks)
        over = wording.count(self.instances, "instance")
        if not (self.pairs["wins"] + self.pairs["losses"]).any():
            return f"The algorithms did exactly alike on {over}."
        sharing = self.ranks.index[self.ranks == self.ranks.iloc[0]]
        opening = (
            f"{_listed(sharing)} {'ranks' if len(sharing) == 1 else 'share'} first of {count} "
            f"over {over}, with a mean rank of {self.ranks.iloc[0]:.2f}."
        )
        significant = self._significant
        if significant.empty:
            # Even to win on every instance would not survive Holm's correction.
            too_few = len(self.pairs) * 2 * 0.5**self.instances >= LEVEL
            remedy = f" So few instances can never tell {count} algorithms apart." * too_few
            return f"{opening} The differences could be chance.{remedy}"
        beaten = set(significant.loc[significant["better"] == leader, "worse"])
        beating = set(significant.loc[significant["worse"] == leader, "better"])
        unclear = set(self.ranks.index) - beaten - beating - {leader}
        findings = {
            f"{leader} is significantly better than {{}}.": beaten,
            "Head to head it is significantly worse than {}.": beating,
            "Its difference from {} could be chance.": unclear,
        }
        sentences = [
            _listed(self.ranks.index[self.ranks.index.isin(names)]).join(text.rsplit("{}", 1))
            for text, names in findings.items()
            if names
        ]
        return " ".join([opening, *sentences])

    @property
    def _significant(self) -> pd.DataFrame:
        """The pairs that differ significantly: none, unless Friedman's test finds a difference."""
        return self.pairs[(self.pairs["holm_p"] < LEVEL) & ((self.friedman_p or 0) < LEVEL)]

    def _square(self, pairs: pd.DataFrame, ahead: Any, behind: Any) -> pd.DataFrame:
        names = self.ranks.index
        better, worse = (names.get_indexer(pairs[side]) for side in ("better", "worse"))
        square = np.zeros((len(names), len(names)), int)
        square[better, worse], square[worse, better] = ahead, behind
        return pd.DataFrame(square, names, names)


def significance(selection: Selection, measure: Measure) -> Significance | None:
    """None without two algorithms, and an instance on which none of their runs is missing."""
    measurable = measure.applies_to(selection)
    scores = measurable.complete().by_instance(measure.column).dropna().round(9)
    if measure.higher_is_better:
        scores = -scores
    if scores.shape[1] < 2 or scores.empty:
        return None
    ranks = scores.rank(axis=1).mean().sort_values(kind="stable")
    columns = {name: scores[name].to_numpy() for name in ranks.index}
    pairs = pd.DataFrame(
        [_wilcoxon(a, b, columns[b] - columns[a]) for a, b in itertools.combinations(columns, 2)]
    )
    pairs["holm_p"] = holm(pairs["p"].to_numpy())
    friedman_p = None
    if len(columns) > 2:
        alike = not (pairs["wins"] + pairs["losses"]).any()
        friedman_p = 1.0 if alike else float(stats.friedmanchisquare(*columns.values()).pvalue)
    left_out = len(measurable.instances) - len(scores)
    zeros = len(selection.instances) - len(measurable.instances)
    return Significance(len(scores), left_out, zeros, ranks, friedman_p, pairs)


def holm(p_values: np.ndarray) -> np.ndarray:
    """The k-th smallest of n is multiplied by n − k + 1, and none falls below an earlier one."""
    order = np.argsort(p_values)
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1)[np.argsort(order)]


def _wilcoxon(first: str, second: str, lead: np.ndarray) -> dict[str, object]:
    """`lead` is by how much the first is better on each instance."""
    lead = lead.round(9)
    if _signed_ranks(lead).sum() < 0:
        first, second, lead = second, first, -lead
    return {
        "better": first,
        "worse": second,
        "wins": int((lead > 0).sum()),
        "ties": int((lead == 0).sum()),
        "losses": int((lead < 0).sum()),
        "p": _p_value(lead),
    }


def _signed_ranks(lead: np.ndarray) -> np.ndarray:
    decided = lead[lead != 0]
    return np.sign(decided) * stats.rankdata(abs(decided))


def _p_value(lead: np.ndarray) -> float:
    """That of `stats.wilcoxon(lead)`, which is very slow on a small sample with zeros or ties."""
    ranks = _signed_ranks(lead)
    if not len(ranks):
        return 1.0
    if len(lead) > _PERMUTED_UP_TO:
        return float(stats.wilcoxon(lead).pvalue)
    if len(set(abs(ranks))) == len(ranks):
        return float(stats.wilcoxon(ranks).pvalue)
    flips = stats.permutation_test([ranks], np.sum, permutation_type="samples", vectorized=True)
    return float(flips.pvalue)


def _listed(names: pd.Index) -> str:
    return wording.all_of(list(names))
