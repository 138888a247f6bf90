"""Choosing columns by their error on held-out blocks: forward, backward and over all subsets."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import special

from ctcore.regression.blocks import Blocks
from ctcore.results import Floats, InputError

Subset = frozenset[int]
MAX_OPTIONAL_COLUMNS = 12
_DEPENDENT = 1e-9


@dataclass(frozen=True)
class Score:
    error: float
    p_values: dict[int, float]


class Scorer:
    """Scores subsets of a design's columns. With blocks it needs their cross-products only."""

    def __init__(self, design: Floats, response: Floats, blocks: Blocks | None) -> None:
        table = np.column_stack([np.ones(len(response)), design, response])
        table[:, 1:] -= table[:, 1:].mean(axis=0)
        table /= np.maximum(np.linalg.norm(table, axis=0), 1e-300)
        self.rows = len(response)
        self._table, self._gram = table, table.T @ table
        self._variance = float(np.var(response))
        self._blocks = blocks if blocks is not None and blocks.count > 1 else None
        if self._blocks is not None:
            parts = (table[rows] for rows in self._blocks.members())
            self._grams = np.array([part.T @ part for part in parts])
            self._freedom = self._blocks.degrees_of_freedom

    def score(self, subset: Subset) -> Score:
        """The held-out mean squared error, infinite for a singular subset, and each column's p."""
        columns = sorted(subset)
        used = np.array([0, *(column + 1 for column in columns)])
        if self.rows < len(used) + 2 or not self.is_independent(subset):
            return Score(np.inf, dict.fromkeys(columns, 1.0))
        squares, ratios, freedom = (
            self._by_rows(used) if self._blocks is None else self._by_blocks(used)
        )
        p_values = 2 * special.stdtr(freedom, -np.abs(ratios[1:]))
        return Score(
            max(squares, 1e-14) * self._variance, dict(zip(columns, p_values, strict=True))
        )

    def is_independent(self, subset: Subset) -> bool:
        used = [0, *(column + 1 for column in subset)]
        return bool(np.linalg.eigvalsh(self._gram[np.ix_(used, used)])[0] > _DEPENDENT)

    def _by_rows(self, used: np.ndarray) -> tuple[float, Floats, float]:
        inverse = np.linalg.inv(self._gram[np.ix_(used, used)])
        solution = inverse @ self._gram[used, -1]
        design = self._table[:, used]
        errors = self._table[:, -1] - design @ solution
        free = np.maximum(1 - np.einsum("ij,ij->i", design @ inverse, design), 1e-10)
        freedom = self.rows - len(used)
        spread = np.sqrt(np.diag(inverse) * max(errors @ errors / freedom, 1e-18))
        return float(((errors / free) ** 2).sum()), solution / spread, freedom

    def _by_blocks(self, used: np.ndarray) -> tuple[float, Floats, float]:
        own, pull = self._grams[:, used[:, None], used], self._grams[:, used, -1]
        rest = own.sum(axis=0) - own + 1e-13 * np.eye(len(used))
        solutions = np.linalg.solve(rest, (pull.sum(axis=0) - pull)[..., None])[..., 0]
        explained = 2 * pull - np.einsum("bij,bj->bi", own, solutions)
        squares = self._gram[-1, -1] - float((solutions * explained).sum())
        spread = np.maximum(solutions.std(axis=0) * np.sqrt(len(solutions) - 1), 1e-9)
        return squares, solutions.mean(axis=0) / spread, self._freedom


@dataclass(frozen=True)
class Search:
    """`needs` gives each optional column those that must be in the model beside it.

    A column is kept only if it lowers the held-out error and is significant at `level`.
    """

    scorer: Scorer
    fixed: Subset
    needs: Mapping[int, Subset]
    level: float
    most_columns: int

    def forward(self) -> list[Subset]:
        """The subsets passed through, the final one first."""
        path = [self.fixed]
        while len(path[0]) < self.most_columns:
            current, now = path[0], self.scorer.score(path[0]).error
            better = []
            for column in self.needs.keys() - current:
                subset = current | {column} | self.needs[column]
                score = self.scorer.score(subset)
                if score.error < now and score.p_values[column] < self.level:
                    better.append((score.error, column, subset))
            if not better:
                break
            path.insert(0, min(better)[2])
        return [self._prune(path[0]), *path[1:]]

    def backward(self) -> Subset:
        return self._prune(self.largest())

    def largest(self) -> Subset:
        """As many of the columns, in their order, as the rows can bear."""
        subset = self.fixed
        for column, needs in self.needs.items():
            wider = subset | {column}
            if (
                len(wider) <= self.most_columns
                and needs <= subset
                and self.scorer.is_independent(wider)
            ):
                subset = wider
        return subset

    def all_subsets(self) -> list[Subset]:
        """Every allowed subset whose optional columns are all significant, the best first."""
        if len(self.needs) > MAX_OPTIONAL_COLUMNS:
            raise InputError(
                f"{len(self.needs)} optional terms are too many to try in every combination; the "
                f"limit is {MAX_OPTIONAL_COLUMNS}. Use fewer inputs, or search forward or backward."
            )
        scored = []
        for size in range(min(len(self.needs), max(self.most_columns - len(self.fixed), 0)) + 1):
            for chosen in combinations(self.needs, size):
                subset = self.fixed | set(chosen)
                if all(self.needs[column] <= subset for column in chosen):
                    score = self.scorer.score(subset)
                    if all(
                        score.p_values[column] < self.level for column in self._removable(subset)
                    ):
                        scored.append((score.error, chosen, subset))
        return [subset for _, _, subset in sorted(scored)]

    def _removable(self, subset: Subset) -> Iterable[int]:
        needed = {need for column in subset - self.fixed for need in self.needs[column]}
        return sorted(subset - self.fixed - needed)

    def _prune(self, subset: Subset) -> Subset:
        while removable := list(self._removable(subset)):
            score = self.scorer.score(subset)
            weakest = max(removable, key=score.p_values.__getitem__)
            without = subset - {weakest}
            if (
                score.p_values[weakest] < self.level
                and self.scorer.score(without).error > score.error
            ):
                break
            subset = without
        return subset
