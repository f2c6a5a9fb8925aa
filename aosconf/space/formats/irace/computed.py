"""What ConfigSpace lacks: rounded reals, and conditions and forbidden clauses that R decides.

ConfigSpace learns which parameters a test reads from the parts of a conjunction. So each test
here is a conjunction, whose parts only name those parameters.
"""

from collections.abc import Mapping
from typing import Any

import ConfigSpace as cs
import numpy as np
from ConfigSpace.conditions import Conjunction
from ConfigSpace.forbidden import ForbiddenConjunction
from ConfigSpace.types import NotSet

from aosconf.space.formats.irace.evaluation import Kind, Vector, evaluate
from aosconf.space.formats.irace.expressions import Expression, names_in, written

PLACES = 13  # to which ConfigSpace rounds every real


class RoundedFloat(cs.UniformFloatHyperparameter):
    """A real whose values have `meta["digits"]` decimal places."""

    def to_value(self, vector: Any) -> Any:
        return np.round(super().to_value(vector), self.meta["digits"]) + 0.0  # never -0.0


def choices_of(hyperparameter: Any) -> tuple[Any, ...]:
    """The values of a categorical, ordinal or constant hyperparameter; none for a range."""
    if isinstance(hyperparameter, cs.Constant):
        return (hyperparameter.value,)
    return tuple(getattr(hyperparameter, "choices", getattr(hyperparameter, "sequence", ())))


def values_in_r(hyperparameter: Any, row: np.ndarray) -> Vector:
    """A parameter's values as irace holds them, from ConfigSpace's vector form."""
    inactive = np.isnan(row)
    row = np.where(inactive, 0.0, row)
    if choices := choices_of(hyperparameter):
        texts = np.array([*map(str, choices), None], dtype=object)
        indices = np.minimum(np.rint(row), len(choices) - 1).astype(int)
        return Vector(Kind.TEXT, texts[np.where(inactive, -1, indices)])
    values = np.round(hyperparameter.to_value(row), PLACES)
    return Vector(Kind.NUMBER, np.where(inactive, np.nan, values))


class _Test:
    """Holds where its expression is TRUE, and not where it is FALSE or NA."""

    def __init__(self, expression: Expression, hyperparameters: Mapping[str, Any]) -> None:
        self.expression = expression
        self.read = {name: hyperparameters[name] for name in names_in(expression)}
        self.index_of: Mapping[str, int] = {}

    def of_columns(self, columns: np.ndarray) -> np.ndarray:
        return self._holds({name: columns[self.index_of[name]] for name in self.read})

    def of_vector(self, vector: np.ndarray) -> bool:
        return bool(self.of_columns(vector[:, None])[0])

    def of_values(self, values: Mapping[str, Any]) -> bool:
        rows = {
            name: np.nan if values.get(name, NotSet) is NotSet else read.to_vector(values[name])
            for name, read in self.read.items()
        }
        return bool(self._holds({name: np.array([row]) for name, row in rows.items()})[0])

    def _holds(self, rows: Mapping[str, np.ndarray]) -> np.ndarray:
        variables = {name: values_in_r(self.read[name], row) for name, row in rows.items()}
        return evaluate(self.expression, variables).truth == 1


class _Parent(cs.EqualsCondition):
    def equivalent_condition_on_parent(self, other: object) -> bool:
        return False


class ComputedCondition(Conjunction):
    def __init__(self, child: Any, expression: Expression, known: Mapping[str, Any]) -> None:
        self.test = _Test(expression, known)
        super().__init__(*(_Parent(child, p, p.default_value) for p in self.test.read.values()))

    def set_vector_idx(self, hyperparameter_to_idx: Mapping[str, int]) -> None:
        super().set_vector_idx(hyperparameter_to_idx)
        self.test.index_of = hyperparameter_to_idx

    def satisfied_by_value(self, values: dict[str, Any]) -> bool:
        return self.test.of_values(values)

    def satisfied_by_vector(self, vector: np.ndarray) -> bool:
        return self.test.of_vector(vector)

    def satisfied_by_vector_array(self, arr: np.ndarray) -> np.ndarray:
        return self.test.of_columns(arr)

    def equivalent_condition_on_parent(self, other: object) -> bool:
        return False  # so ConfigSpace never lets one condition stand for another

    def to_dict(self) -> dict[str, Any]:
        return {"child": self.child.name, "expression": written(self.test.expression)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ComputedCondition) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return f"{self.child.name} | {written(self.test.expression)}"


class ComputedForbidden(ForbiddenConjunction):
    def __init__(self, expression: Expression, known: Mapping[str, Any]) -> None:
        self.test = _Test(expression, known)
        read = self.test.read.values()
        super().__init__(*(cs.ForbiddenEqualsClause(p, p.default_value) for p in read))

    def set_vector_idx(self, hyperparameter_to_idx: Mapping[str, int]) -> None:
        super().set_vector_idx(hyperparameter_to_idx)
        self.test.index_of = hyperparameter_to_idx

    def is_forbidden_value(self, values: dict[str, Any]) -> bool:
        return self.test.of_values(values)

    def is_forbidden_vector(self, vector: np.ndarray) -> bool:
        return self.test.of_vector(vector)

    def is_forbidden_vector_array(self, arr: np.ndarray) -> np.ndarray:
        return self.test.of_columns(arr)

    def to_dict(self) -> dict[str, Any]:
        return {"expression": written(self.test.expression)}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ComputedForbidden) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return f"Forbidden: {written(self.test.expression)}"
