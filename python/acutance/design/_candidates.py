"""The filters worth weighing for a blur, and the choice among them."""

from dataclasses import dataclass, replace

from acutance.design._criteria import StepResponse, step_response
from acutance.design._masks import ideal_mask, laplacian_passes, lens_mask, two_masks
from acutance.design._response import noise_gain
from acutance.filters import Chain, Filter, Gaussian

UNFILTERED = Gaussian(amount=0)


@dataclass(frozen=True)
class Candidate:
    name: str
    filter: Filter
    step: StepResponse
    noise_gain: float


def candidates_for(sigma: float) -> list[Candidate]:
    """The first is no filter at all."""
    filters: dict[str, Filter] = {"No filter": UNFILTERED, "Gaussian mask": Gaussian(sigma)}
    for passes in 1, 2, 3:
        exact = laplacian_passes(sigma, passes)
        name = "1 Laplacian" if passes == 1 else f"{passes} Laplacians"
        filters[name] = replace(exact, amount=float(f"{exact.amount:.4g}"))
    filters["Two masks"] = two_masks(sigma)
    filters |= {f"Ideal mask, b = {b}": ideal_mask(sigma, b) for b in (0.5, 0.75, 0.9)}
    filters["Damped mask"] = ideal_mask(sigma, 0.5, damped=True)
    filters["Lens mask"] = lens_mask(round(2.5 * sigma, 3))
    # In a chain, a designed mask is rated as it runs on pixels, like the others.
    return [
        Candidate(name, each, step_response(Chain(each), sigma), noise_gain(each))
        for name, each in filters.items()
    ]


def chosen(candidates: list[Candidate], most_noise: float, most_overshoot: float) -> Candidate:
    """The steepest within both limits."""
    within = (
        each
        for each in candidates
        if each.noise_gain <= most_noise and each.step.overshoot <= most_overshoot
    )
    return max(within, key=lambda each: each.step.slope, default=candidates[0])
