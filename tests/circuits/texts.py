"""Reads a circuit that a test gives as text."""

from pathlib import Path

import ls_fermion as lf


def read(text, encoding="utf-8"):
    Path("circuit.qasm").write_bytes(text.encode(encoding))
    return lf.read_circuit("circuit.qasm")
