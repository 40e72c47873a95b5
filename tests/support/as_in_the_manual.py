"""`acutance`, for the manual's lines: the demo stands in for cameras, and nothing runs for ever."""

import os
import re
import sys
import threading
import urllib.request
import webbrowser

from acutance.cli import main


def press_finish(url):
    request = urllib.request.Request(
        url.replace("/?", "/page/end?"), b"{}", {"Content-Type": "application/json"}
    )
    threading.Thread(target=urllib.request.build_opener(NO_PROXY).open, args=[request]).start()


NO_PROXY = urllib.request.ProxyHandler({})
arguments = sys.argv[1:]
if arguments[0] == "live":
    if re.fullmatch("0|picamera|env:.*|(rtsp|https?)://.*", arguments[1]):
        arguments[1] = "demo"
    for option in ("--push", "--control"):  # tests/live has a real server and a real driver
        while option in arguments:
            del arguments[(at := arguments.index(option)) : at + 2]
    if "--virtual-camera" in arguments:  # it needs a driver
        arguments.remove("--virtual-camera")
    arguments = [re.sub(r"^(0\.0\.0\.0:)?8000$", "0", each) for each in arguments]
    arguments += "--no-window", "--frames", "3"
if "--scheduler" in arguments:  # tests/batch/test_dask.py has a real one
    del arguments[(at := arguments.index("--scheduler")) : at + 2]
arguments = [each.replace("410,300,120,60", "10,8,40,24") for each in arguments]  # a small clip
if "--speed" in arguments:
    arguments += "--size", "32x32"
os.environ["BROWSER"], webbrowser.open = "stand-in", press_finish
sys.argv[1:] = arguments
main()
