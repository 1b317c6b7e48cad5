"""Times users' programs and the Python module: `PYTHONPATH=python python3 benches/peers/programs.py SPAR`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from sparring import Agent

LOOP = "import json, sys, time\nfor line in sys.stdin:\n    legal = json.loads(line)['legal']\n    {}\n"
HEALTHY = "print(legal[(len(line) + int(sys.argv[1])) % len(legal)], flush=True)"
BROKEN = ["raise ValueError('a bug')", "print('I pass', flush=True)", "time.sleep(1000)"]


def timed(title: str, *command: str) -> str:
    started = time.perf_counter()
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    print(f"{title}: {time.perf_counter() - started:.2f} s")
    return output


def main() -> None:
    spar = os.environ["SPAR"] = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        agents = []
        for number, body in enumerate(BROKEN + [HEALTHY] * 27):
            script = Path(folder, f"{number}.py")
            script.write_text(LOOP.format(body))
            agents.append(f"p{number}=cmd:'{sys.executable}' '{script}' {number}")
        timed("an audit", spar, "audit", agents[-1], "--game=tictactoe")
        output = timed("30 programs", spar, "tournament", *agents, "--game=tictactoe", "--games=20", "--json")
        print("without a forfeit:", sum(rating["forfeits"] == 0 for rating in json.loads(output)["ratings"]))
    with Agent("connect4") as agent:
        started = time.perf_counter()
        for _ in range(10_000):
            agent.move("44433355")
        print(f"Agent.move: {(time.perf_counter() - started) / 10:.3f} ms")


if __name__ == "__main__":
    main()
