"""Runs other people's programs for the benchmarks: `peer.py COMMAND ARGUMENT...`."""

import ctypes
import importlib
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path


def openspiel_library() -> ctypes.CDLL:
    """Compiles `openspiel.cc` against the installed package, unless that is already done."""
    package = Path(str(importlib.import_module("pyspiel").__file__))
    source, library = Path(__file__).with_name("openspiel.cc"), package.with_name("sparring_openspiel.so")
    if not library.exists() or library.stat().st_mtime < source.stat().st_mtime:
        headers = [f"-I{package.parent / part}" for part in ("", "open_spiel/abseil-cpp", "open_spiel/json/include")]
        flags = ["-std=c++20", "-O2", "-DNDEBUG", "-shared", "-fPIC", *headers]
        subprocess.run(["g++", *flags, str(source), str(package), "-o", str(library)], check=True)
    return ctypes.CDLL(str(library))


def q_learning(game: str, episodes: str) -> None:
    """Prints the seconds that OpenSpiel's tabular Q-learner takes."""
    library = openspiel_library()
    started = time.perf_counter()
    library.q_learning(game.encode(), int(episodes))
    print(time.perf_counter() - started)


def solve(*positions: str) -> None:
    """Prints the seconds that BitBully takes for exact scores without a book, and then the scores."""
    bitbully = importlib.import_module("bitbully")
    agent = bitbully.BitBully(opening_book=None)
    boards = [bitbully.Board([int(column) - 1 for column in moves]) for moves in positions]
    started = time.perf_counter()
    scores = list(map(agent.mtdf, boards))
    print(time.perf_counter() - started, *scores)


COMMANDS: dict[str, Callable[..., None]] = {"q-learning": q_learning, "solve": solve}

if __name__ == "__main__":
    COMMANDS[sys.argv[1]](*sys.argv[2:])
