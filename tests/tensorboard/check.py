"""Reads a run's event files with the real TensorBoard, and compares them with its metrics.csv.

Usage: python check.py PATH/TO/spar
"""

import csv
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tensorboard.backend.event_processing import plugin_event_accumulator
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator


def read(folder):
    return EventAccumulator(str(folder), size_guidance={"scalars": 0}).Reload()


def evaluations(folder):
    events = read(folder) if list(folder.glob("events.*")) else None
    return len(events.Scalars("score/random")) if events and "score/random" in events.Tags()["scalars"] else 0


def kill_after_some_events(command, folder):
    with subprocess.Popen(command) as run:
        while not (folder / "checkpoint.spar").exists() or evaluations(folder) < 2:
            assert run.poll() is None, "no events appeared while the run was going"
            time.sleep(0.05)
        time.sleep(0.3)
        run.kill()


def check(folder):
    events = read(folder)
    with open(folder / "metrics.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    expected = {}
    for row in rows:
        step, games = int(row["episode"]), int(row["games"])
        for result in ["wins", "draws", "losses"]:
            expected.setdefault(f"{result}/{row['opponent']}/{row['seat']}", {})[step] = int(row[result]) / games
        scores = expected.setdefault(f"score/{row['opponent']}", {})
        scores[step] = scores.get(step, 0) + (int(row["wins"]) + int(row["draws"]) / 2) / games / 2
        for name in ["epsilon", "states", "error_rate", "start_value"] + (["td_error"] if step else []):
            expected.setdefault(f"learner/{name}", {})[step] = float(row[name])
    assert sorted(events.Tags()["scalars"]) == sorted(expected)
    for tag, points in expected.items():
        assert [event.step for event in events.Scalars(tag)] == list(points), tag
        assert all(math.isclose(event.value, points[event.step], rel_tol=1e-6) for event in events.Scalars(tag)), tag
    assert b'game = "connect4:4x4"' in events.Tensors("settings")[0].tensor_proto.string_val[0]
    print(f"TensorBoard reads {len(expected)} curves that match the {len(rows)} rows of a killed and resumed run.")


with tempfile.TemporaryDirectory() as temporary:
    train = [sys.argv[1], "train", "connect4-4x4", "--quiet", "--out", temporary]
    for setting in ["output.tensorboard=true", "episodes=4e6", "evaluation.every=1e5", "evaluation.games=10"]:
        train += ["--set", setting]
    kill_after_some_events(train, Path(temporary))
    # This is the loader behind `--load_fast=false`. It stays open, as a live view does.
    live = plugin_event_accumulator.EventAccumulator(temporary).Reload()
    subprocess.run(train, check=True, stdout=subprocess.DEVNULL)
    check(Path(temporary))
    assert [event.step for event in live.Reload().Tensors("score/random")] == list(range(0, 4_000_001, 100_000))
