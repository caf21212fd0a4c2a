"""The process that runs PathWyse: networks in, paths or an error's text out."""

import os
import pickle
import sys


def serve() -> None:
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # whatever the library prints must not get among the replies
        while True:
            network = pickle.load(sys.stdin.buffer)
            try:
                reply = network.solve()
            except Exception as error:
                reply = f"{type(error).__name__}: {error}"
            pickle.dump(reply, replies)
            replies.flush()


if __name__ == "__main__":
    serve()
