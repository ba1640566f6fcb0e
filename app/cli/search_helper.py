"""The program that searches for the API process, which starts it."""

import faulthandler
import signal

from app.cli.service import set_up_logging
from app.services.core.search_helper import serve
from workers.kernels import compile_kernels

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # it ends with the API
    faulthandler.enable()
    set_up_logging()
    compile_kernels()
    serve()
