"""SOAP (Vyas and others, 2024): Adam, in the eigenvectors of each matrix's gradients.

Neighbouring pixels are so alike that plain Adam takes several times as many steps.
"""

from collections.abc import Callable, Iterable

import torch
from torch import Tensor, nn

_MOMENTUM, _MEMORY = 0.95, 0.99
_STEPS_BETWEEN_BASES = 40


class Soap(nn.Module):
    """A module, so that its state goes into a checkpoint."""

    def __init__(self, parameters: Iterable[Tensor], decay: float) -> None:
        super().__init__()
        self._matrices = [_Matrix(each) for each in parameters]
        self.matrices = nn.ModuleList(self._matrices)
        self._decay = decay

    @torch.no_grad()
    def step(self, loss: Tensor, number: int, rate: float) -> None:
        """Steps are numbered from 1."""
        gradients = torch.autograd.grad(loss, [each.target() for each in self._matrices])
        for matrix, gradient in zip(self._matrices, gradients, strict=True):
            change = matrix.direction(gradient.reshape(len(gradient), -1), number)
            matrix.target().mul_(1 - rate * self._decay).sub_(change.view_as(gradient), alpha=rate)


class _Matrix(nn.Module):
    def __init__(self, parameter: Tensor) -> None:
        super().__init__()
        # Or else it would be saved a second time.
        self.target: Callable[[], Tensor] = lambda: parameter
        rows, columns = parameter.reshape(len(parameter), -1).shape
        self.mean, self.square = (nn.Buffer(torch.zeros(rows, columns)) for _ in range(2))
        self.left, self.right = (nn.Buffer(torch.zeros(n, n)) for n in (rows, columns))
        self.left_basis, self.right_basis = (nn.Buffer(torch.eye(n)) for n in (rows, columns))

    def direction(self, gradient: Tensor, number: int) -> Tensor:
        self.left.addmm_(gradient, gradient.T, beta=_MEMORY)
        self.right.addmm_(gradient.T, gradient, beta=_MEMORY)
        if number % _STEPS_BETWEEN_BASES == 0:
            self._turn()
        turned = self.left_basis.T @ gradient @ self.right_basis
        self.mean.lerp_(turned, 1 - _MOMENTUM)
        self.square.lerp_(turned * turned, 1 - _MEMORY)
        spread = (self.square / (1 - _MEMORY**number) + 1e-16).sqrt()
        return self.left_basis @ (self.mean / spread) @ self.right_basis.T

    def _turn(self) -> None:
        """To the new eigenvectors, with the moments."""
        left, right = (
            torch.linalg.eigh(each.double())[1].float() for each in (self.left, self.right)
        )
        before, after = left.T @ self.left_basis, self.right_basis.T @ right
        self.mean.copy_(before @ self.mean @ after)
        self.square.copy_(before**2 @ self.square @ after**2)
        self.left_basis.copy_(left)
        self.right_basis.copy_(right)
