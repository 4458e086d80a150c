"""The compiling process. It reads a pickled kernel and signature, and writes the machine code."""

import os
import pickle
import sys
import threading


def _end_with_parent() -> None:
    """The parent holds the pipe open, so it closes however the parent ends."""
    sys.stdin.buffer.read()
    os._exit(1)


if __name__ == "__main__":
    request = sys.stdin.buffer.read(int(sys.argv[1]))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        kernel, signature = pickle.loads(request)
        sys.stdout.buffer.write(kernel.sealed_code(signature))
        sys.stdout.flush()
    finally:
        os._exit(0)
