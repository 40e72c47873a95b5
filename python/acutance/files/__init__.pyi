"""What the other packages may use of this one."""

from ._finding import Finding as Finding
from ._job import Progress as Progress
from ._kernels import check_kernel_format as check_kernel_format
from ._process import can_be_split as can_be_split
from ._process import check_formats as check_formats
from ._process import operation_and_encoding as operation_and_encoding
from ._process import path_or_pipe as path_or_pipe
from ._process import process as process
from ._recipe import Recipe as Recipe
from ._sample import Sample as Sample
from ._samples import FRAMES as FRAMES
from ._samples import first_telling as first_telling
from ._samples import samples_of as samples_of
from ._workers import Workers as Workers
from ._workers import workers_of as workers_of
from .fusing._fused import Fused as Fused
from .fusing._recipe import FusionRecipe as FusionRecipe
