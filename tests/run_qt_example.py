"""Runs a compiled Qt example without a display: FILE SECONDS SCREENSHOT [CODE].

CODE runs half way through, and sees the flowgraph as `graph`. Prints the error meter's totals.
"""

import os
import runpy
import sys

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PyQt5 import Qt  # noqa: E402

path, seconds, screenshot, *code = sys.argv[1:]
application = Qt.QApplication([])
graph = runpy.run_path(path)[os.path.basename(path).removesuffix(".py")]()
graph.resize(1000, 640)
graph.start()
graph.show()
Qt.QTimer.singleShot(int(float(seconds) * 500), lambda: exec("".join(code), {"graph": graph}))
Qt.QTimer.singleShot(int(float(seconds) * 1000), application.quit)
application.exec_()
graph.grab().save(screenshot)
graph.stop()
graph.wait()
print(graph.meter.bits(), graph.meter.errors())
