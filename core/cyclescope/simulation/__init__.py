"""The finite population: one compiled engine for the screen and for batch work.

Each kernel is a module with these functions:

- ``suits`` says whether it can run a scenario. ``direct`` and ``links`` take all that others leave.
- ``cost`` gives about the nanoseconds of a generation, within a factor of two on the machine where
  it was fitted. It reads no clock, so work that is sized by it is the same everywhere.
- ``prepare`` makes its workspace.
- ``advance`` fills a row of ``records`` each generation, and returns the last row in which a
  probability was cut at 1, or −1. On a network, ``stale`` says that strategies or links have
  changed since the last call.
"""
