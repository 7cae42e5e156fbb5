"""In any Python that has this folder on its path, a call to another machine is noted and fails."""

import os
import sys


def _stop_outgoing(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if host not in (None, "", "localhost", "127.0.0.1", "::1"):
        with open(os.environ["OUTGOING_CALLS"], "a") as log:
            print(host, file=log)
        raise OSError(f"A test stopped a call to {host}.")


sys.addaudithook(_stop_outgoing)
