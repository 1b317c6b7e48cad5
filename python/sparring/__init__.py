"""Sparring's agents in Python: a thin client of `spar move`, which knows the rules.

>>> with Agent("tictactoe") as agent:
...     agent.move("1")
'5'
"""

from __future__ import annotations

import importlib.metadata
import json
import os
import shutil
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Mapping
from typing import IO, Any

__all__ = ["Agent", "SparringError"]


class SparringError(ValueError):
    """What `spar` said of an agent or a position that it refused."""


class Agent:
    """Any agent that `spar move` takes, such as "connect4", "runs/mine/model.spar" or "alphabeta:6".

    `game` is needed unless the agent is a model. `seed` fixes its choices among equally good moves.
    """

    def __init__(self, name: str | os.PathLike[str], game: str | None = None, seed: int | None = None) -> None:
        self.name = os.fspath(name)
        self._options = [f"--{key}={value}" for key, value in (("game", game), ("seed", seed)) if value is not None]
        self._clients: dict[bool, _Client] = {}
        self._lock = threading.Lock()
        self._closed = False
        # A wrong name is reported here, and not at the first move.
        self._client(values=False).ask("?")

    def move(self, position: str) -> str:
        """Its move in a position: the moves so far, a board such as "XX./OO./...", or a line of JSON."""
        return self._ask(position, values=False)

    def values(self, position: str) -> dict[str, float]:
        """Its value for each legal move."""
        pairs = (word.split("=") for word in self._ask(position, values=True).split()[1:])
        return {move: float(value) for move, value in pairs}

    def act(self, observation: Any, _configuration: Any = None) -> int:
        """The action for an observation of PettingZoo's Connect Four or tic-tac-toe, or of Kaggle's ConnectX."""
        if _has(observation, "board"):
            cells = [int(cell) for cell in _field(observation, "board")]
            return int(self.move(json.dumps({"board": cells, "mark": int(_field(observation, "mark"))}))) - 1
        # PettingZoo has two planes, the first for the player to move. It numbers the cells in the order of this
        # array, so that tic-tac-toe may be seen transposed, which is the same game.
        planes = observation["observation"] if _has(observation, "observation") else observation
        rows = [[(int(own), int(other)) for own, other in row] for row in planes]
        is_first = sum(own - other for row in rows for own, other in row) == 0
        marks = {(0, 0): ".", (1, 0): "X" if is_first else "O", (0, 1): "O" if is_first else "X"}
        return int(self.move("/".join("".join(marks[cell] for cell in row) for row in rows))) - 1

    def close(self) -> None:
        """Ends its `spar` process. Leaving a `with` block does the same."""
        with self._lock:
            self._closed = True
            while self._clients:
                self._clients.popitem()[1].close()

    def __enter__(self) -> Agent:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Agent({self.name!r})"

    def _client(self, values: bool) -> _Client:
        if self._closed:
            raise SparringError("the agent is closed")
        # Values can cost a searcher far more than a move, so they have a process of their own.
        if values not in self._clients:
            self._clients[values] = _Client([*self._options, *(["--values"] if values else []), "--", self.name])
        return self._clients[values]

    def _ask(self, position: str, values: bool) -> str:
        if not isinstance(position, str):
            raise TypeError(f"a position is a string, such as '4453', not {type(position).__name__}")
        with self._lock:
            client = self._client(values)
            try:
                answer = client.ask("/".join(position.strip().splitlines()))
            except BaseException:
                # After Ctrl-C the answer would come late, and be taken for the next one.
                self._clients.pop(values).close()
                raise
            if answer == "error":
                raise SparringError(client.complaint)
            return answer


class _Client:
    """One `spar move`, which answers a line with a line."""

    def __init__(self, arguments: list[str]) -> None:
        self.complaint = ""
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts as long as the process
        self._read = 0
        self._process = subprocess.Popen(
            [_find_spar(), "move", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._errors
        )
        self.close = weakref.finalize(self, _end, self._process, self._errors)

    def ask(self, line: str) -> str:
        questions, answers = self._process.stdin, self._process.stdout
        assert questions and answers
        try:
            questions.write(line.encode() + b"\n")
            questions.flush()
            answer = answers.readline().decode().strip()
        except OSError:
            answer = ""
        if answer in ("", "error"):
            if not answer:
                self._process.wait()
            self._errors.seek(self._read)
            message = self._errors.read().decode(errors="replace").strip().removeprefix("error: ")
            self._read = self._errors.tell()
            self.complaint = message.split(": ", 1)[-1] if message.startswith("line ") else message
        if not answer:
            raise SparringError(self.complaint or f"spar ended with status {self._process.returncode}")
        return answer


def _end(process: subprocess.Popen[bytes], errors: IO[bytes]) -> None:
    process.kill()
    process.communicate()
    errors.close()


def _has(observation: Any, name: str) -> bool:
    return name in observation if isinstance(observation, Mapping) else hasattr(observation, name)


def _field(observation: Any, name: str) -> Any:
    return observation[name] if isinstance(observation, Mapping) else getattr(observation, name)


def _find_spar() -> str:
    """The program that SPAR names, or else the one that came in the wheel, which need not be on the PATH."""
    try:
        files = importlib.metadata.files("sparring") or []
    except importlib.metadata.PackageNotFoundError:
        files = []
    own = [str(file.locate()) for file in files if file.name in ("spar", "spar.exe")]
    for candidate in [os.environ.get("SPAR"), *own, "spar"]:
        if candidate and (found := shutil.which(candidate)):
            return found
    raise SparringError("the program `spar` is missing; install the wheel again")
