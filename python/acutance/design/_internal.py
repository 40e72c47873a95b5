"""What the other packages may use of this one, beyond its public names."""

from acutance.design._candidates import Candidate, candidates_for, chosen
