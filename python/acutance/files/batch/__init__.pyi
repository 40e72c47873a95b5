"""What the other packages may use of this one."""

from ._executors import Processes as Processes
from ._executors import cluster as cluster
from ._executors import usual_jobs as usual_jobs
from ._naming import Naming as Naming
from ._outcome import Outcome as Outcome
from ._outcome import Pair as Pair
from ._outcome import State as State
from ._outcome import Underway as Underway
from ._outcome import Work as Work
from ._running import HANDED_OVER as HANDED_OVER
from ._running import Entries as Entries
from ._running import run_batch as run_batch
from ._tree import Tree as Tree
from ._tree import check_folder_name as check_folder_name
from ._work import Restoring as Restoring
from ._work import Sharpening as Sharpening
from ._work import check_codec as check_codec
