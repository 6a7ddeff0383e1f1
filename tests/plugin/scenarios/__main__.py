"""Run by QGIS's own Python, in the folder of inputs that ``test_in_qgis`` wrote: ``scenarios MODULE.NAME FOLDER``."""

import os
import sys
from importlib import import_module

from harness import install_from_zip, start_plugin

scenario, argument = sys.argv[1:]
if scenario == "install_from_zip":
    install_from_zip(argument)
else:
    os.chdir(argument)
    start_plugin()
    module, name = scenario.split(".")
    getattr(import_module(module), name)()
print("passed", flush=True)
os._exit(0)  # QGIS 3.22 can crash while Python tears its objects down
