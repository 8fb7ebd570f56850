# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled Qt example without a display: FILE SECONDS SCREENSHOT CODE RESULT.

CODE runs half way through, and sees the flowgraph as `graph`. RESULT is printed at the end.
"""

import os
import runpy
import sys

os.environ["QT_QPA_PLATFORM"] = "offscreen"

from PyQt5 import Qt  # noqa: E402

path, seconds, screenshot, code, result = sys.argv[1:]
application = Qt.QApplication([])
names = runpy.run_path(path)
graph = names[os.path.basename(path).removesuffix(".py")]()
names.get("snippets_main_after_init", id)(graph)
graph.start()
graph.show()
Qt.QTimer.singleShot(int(float(seconds) * 500), lambda: exec(code, {"graph": graph}))
Qt.QTimer.singleShot(int(float(seconds) * 1000), application.quit)
application.exec_()
graph.grab().save(screenshot)
graph.stop()
graph.wait()
print(eval(result))
