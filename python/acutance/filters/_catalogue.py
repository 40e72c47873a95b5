"""Every filter, by what it is for."""

from acutance.filters import _comparators, _designed, _drawings, _other_tools, _processes
from acutance.filters._base import Step
from acutance.filters._matched import Auto, Matched
from acutance.filters._stencils import Gaussian, Laplacian, Rational

# Each with a line worth trying.
CATALOGUE: dict[str, dict[type[Step], str]] = {
    "Sharpen": {
        Auto: "auto",
        Matched: "matched:blur=1.2,noise=2",
        Rational: "rational:amount=1.5,g0=900",
        Laplacian: "laplacian:amount=0.3,passes=2",
        Gaussian: "gaussian:sigma=2,amount=0.8,threshold=2",
        _processes.LinearMask: "linear-mask:b=0.6,light=linear",
        _processes.DualSpot: "dual-spot:w1=4,w2=3",
        _processes.Homomorphic: "homomorphic:sigma=40,b=0.4,gamma=0.6",
        _designed.IdealMask: "ideal-mask:sigma=1.5,b=0.9",
        _designed.LensMask: "lens-mask:diameter=4,b=0.6",
    },
    "Even out lighting": {
        _processes.ClosedLoopDodge: "closed-loop-dodge:k=0.2",
        _processes.Transparencies: "transparencies:gamma1=1.2,gamma2=0.9",
        _processes.PhotographicMask: "photographic-mask:gamma=0.6",
        _processes.MultiplicativeMask: "multiplicative-mask:b=0.6",
        _processes.FluoroDodge: "fluoro-dodge:a=0.6",
        _processes.Herschel: "herschel:gamma1=0.7,a=0.4",
        _processes.VelocityDodge: "velocity-dodge:sigma=15",
    },
    "Stylise": {
        _drawings.ToneLine: "tone-line:sigma1=1.5,sigma2=3",
        _drawings.BalancedMask: "balanced-mask:sigma2=5",
        _drawings.Relief: "relief:across=2,down=0",
        _drawings.PseudoRelief: "pseudo-relief:across=3,down=2",
    },
    "Compare": {
        _comparators.Cubic: "cubic:amount=0.001",
        _comparators.Teager: "teager:scale=128",
        _comparators.OrderStatistic: "order-statistic:amount=0.5",
        _comparators.RationalVariance: "rational-variance:g0=200",
        _comparators.RationalTeager: "rational-teager:g0=400",
        _other_tools.FFmpeg: "ffmpeg:5:5:1.0",
        _other_tools.Pillow: "pillow:2,150,3",
        _other_tools.ImageMagick: "imagemagick:0x1+1+0.05",
        _other_tools.GimpSharpen: "gimp-sharpen:40",
    },
}

KINDS = {kind._name(): kind for kinds in CATALOGUE.values() for kind in kinds}
