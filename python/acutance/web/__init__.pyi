"""What the other packages may use of this one."""

from ._guide import Files as Files
from ._guide import Guide as Guide
from ._guide_routes import routes_of as routes_of
from ._http import Http as Http
from ._report import write_report as write_report
from ._server import Server as Server
from ._views import Views as Views
