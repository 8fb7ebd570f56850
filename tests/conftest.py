import faulthandler

import pytest


@pytest.fixture(autouse=True)
def stop_a_hung_test():
    faulthandler.dump_traceback_later(200, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()
