"""The first-order models of the papers."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ._checks import require
from ._model import FirstOrder


class Humped(FirstOrder, ABC):
    """A map f with f(0) = 0, such that f and its fitness f(x)/x each rise and then fall.

    Either phase may be missing. This shape is all that `fate` needs to know.
    """

    @abstractmethod
    def _peaks(self) -> tuple[Any, Any]:
        """Where the fitness is greatest, and where f is (infinity if f only rises)."""


class ExtendedRicker(Humped):
    """Ricker's map with scarce mates, r x² exp(-x) / (alpha + x), of Li, Song and Wang (2007).

    It needs r > 0 and alpha ≥ 0; alpha = 0 is Ricker's map r x exp(-x).

    >>> import allee
    >>> print(allee.ExtendedRicker(r=8, alpha=[0, 0.5])(1).round(3))
    [2.943 1.962]
    """

    def __init__(self, r: Any, alpha: Any) -> None:
        super().__init__(self._step, {"r": r, "alpha": alpha})
        require("r", self.r, self.r > 0, "above 0")
        require("alpha", self.alpha, self.alpha >= 0, "0 or more")

    @staticmethod
    def _step(x: Any, r: Any, alpha: Any) -> Any:
        mated = np.where(alpha > 0, x / (alpha + x), 1)
        return r * mated * (x * np.exp(-x))

    def _peaks(self) -> tuple[Any, Any]:
        alpha = self.alpha
        fittest = 2 * np.sqrt(alpha) / (np.sqrt(alpha + 4) + np.sqrt(alpha))
        return fittest, 1 + 2 * alpha / (np.hypot(alpha + 1, 2 * np.sqrt(alpha)) + alpha + 1)


class LambdaRicker(Humped):
    """The map x^lam exp(rho - x) of Elaydi and Sacker (2009).

    It needs lam ≥ 1; lam = 1 is Ricker's map, with no Allee effect.

    >>> import allee
    >>> print(allee.LambdaRicker(lam=2, rho=2)(2))
    4.0
    """

    def __init__(self, lam: Any, rho: Any) -> None:
        super().__init__(self._step, {"lam": lam, "rho": rho})
        require("lam", self.lam, self.lam >= 1, "1 or more")

    @staticmethod
    def _step(x: Any, lam: Any, rho: Any) -> Any:
        return x**lam * np.exp(rho - x)

    @staticmethod
    def from_capacity(lam: Any, K: Any) -> "LambdaRicker":
        """The same map, given a positive fixed point K, as in Yang and Sacker (2014).

        K is the capacity if K > lam - 1, and the threshold if K < lam - 1.

        >>> import allee
        >>> model = allee.LambdaRicker.from_capacity(lam=2, K=1.5)
        >>> print(f"{model(1.5):.6f} {model.rho:.6f}")
        1.500000 1.094535
        """
        return _FromCapacity(lam, K)

    def _peaks(self) -> tuple[Any, Any]:
        return self.lam - 1, self.lam


class _FromCapacity(LambdaRicker):
    """Keeps K as the parameter, so that it is an exact fixed point in certificates."""

    def __init__(self, lam: Any, K: Any) -> None:
        Humped.__init__(self, self._through, {"lam": lam, "K": K})
        require("lam", self.lam, self.lam >= 1, "1 or more")
        require("K", self.K, self.K > 0, "above 0")

    @staticmethod
    def _level(lam: Any, K: Any) -> Any:
        return K - (lam - 1) * np.log(K)

    @classmethod
    def _through(cls, x: Any, lam: Any, K: Any) -> Any:
        return cls._step(x, lam, cls._level(lam, K))

    @property
    def rho(self) -> Any:
        return self._level(self.lam, self.K)

    def __repr__(self) -> str:
        return f"LambdaRicker.from_capacity({', '.join(self._arguments())})"


class RationalAllee(Humped):
    """Elaydi and Sacker's (4.4), built from a threshold A and a capacity K.

    The map is x (d x + R c) / (x² + b x + c), with d = A + K + b and c = A K / (1 - R). R is the
    slope at 0, and b sets the recovery from overstocking. It needs 0 < A < K and 0 ≤ R < 1, and
    refuses a b that gives a pole or a negative population. It does not ask for the paper's (4.6).

    >>> import allee
    >>> print(allee.RationalAllee(A=1, K=4, R=0.5, b=0)([1, 4]))
    [1. 4.]
    """

    def __init__(self, A: Any, K: Any, R: Any, b: Any) -> None:
        super().__init__(self._step, {"A": A, "K": K, "R": R, "b": b})
        require("A", self.A, self.A > 0, "above 0")
        require("K", self.K, self.K > self.A, "above A")
        require("R", self.R, (self.R >= 0) & (self.R < 1), "at least 0 and below 1")
        c, d = self._coefficients(**self.params)
        pole = "above -2 sqrt(A K / (1 - R)), or the map has a pole"
        require("b", self.b, self.b > -2 * np.sqrt(c), pole)
        require("b", self.b, d >= 0, "at least -(A + K), or a large population turns negative")

    @staticmethod
    def _coefficients(A: Any, K: Any, R: Any, b: Any) -> tuple[Any, Any]:
        return A * K / (1 - R), A + K + b

    @classmethod
    def _step(cls, x: Any, A: Any, K: Any, R: Any, b: Any) -> Any:
        c, d = cls._coefficients(A, K, R, b)
        return x * (d * x + R * c) / (x**2 + b * x + c)

    def _peaks(self) -> tuple[Any, Any]:
        c, d = self._coefficients(**self.params)
        e, b = self.R * c, self.b
        # Positive roots of d x² + 2 e x = d c - e b, and of (e - d b) x² = 2 d c x + e c.
        fittest = (d * c - e * b) / (e + np.sqrt(e * e + d * (d * c - e * b)))
        bend = np.maximum(e - d * b, 0.0)
        with np.errstate(divide="ignore"):
            return fittest, (d * c + np.sqrt((d * c) ** 2 + bend * e * c)) / bend


class BevertonHolt(Humped):
    """The map mu K x / (K + (mu - 1) x), with no Allee effect. It needs mu > 1 and K > 0.

    >>> import allee
    >>> print(allee.BevertonHolt(mu=2, K=100)(25))
    40.0
    """

    def __init__(self, mu: Any, K: Any) -> None:
        super().__init__(self._step, {"mu": mu, "K": K})
        require("mu", self.mu, self.mu > 1, "above 1")
        require("K", self.K, self.K > 0, "above 0")

    @staticmethod
    def _step(x: Any, mu: Any, K: Any) -> Any:
        return mu * K * x / (K + (mu - 1) * x)

    def _peaks(self) -> tuple[Any, Any]:
        return 0.0, np.inf
