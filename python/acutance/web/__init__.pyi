"""What the other packages may use of this one."""

from ._fusion_guide import FusionGuide as FusionGuide
from ._fusion_report import write_fusion_report as write_fusion_report
from ._guide import Files as Files
from ._guide import Guide as Guide
from ._guide_routes import fusion_routes_of as fusion_routes_of
from ._guide_routes import routes_of as routes_of
from ._http import Http as Http
from ._report import write_report as write_report
from ._server import Server as Server
from ._views import Views as Views
