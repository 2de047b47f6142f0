"""Runs glue-cell.yaml through "rehearse dispatch". The robot drops its first part, so we amend the plan and finish.

Usage: python3 scenarios/live/controller.py [speed]
"""
import json
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

SPEED = float(sys.argv[1]) if len(sys.argv) > 1 else 1
SCENARIOS = Path(__file__).resolve().parent.parent
PLAN = SCENARIOS / "glue-cell.yaml"
BUILT = SCENARIOS.parent / "dist" / "cli" / "main.js"
REHEARSE = ["node", str(BUILT)] if BUILT.exists() else [shutil.which("rehearse")]

# What the robot will really do: how long each command takes, in seconds, and how it ends.
WORK = {"place": (1.2, "failed"), "place spare": (2, "done"), "press": (1.5, "done")}

dispatcher = subprocess.Popen(
    [*REHEARSE, "dispatch", str(PLAN), "--speed", str(SPEED)],
    stdin=subprocess.PIPE,
    stdout=subprocess.PIPE,
    encoding="utf-8",
)
writing = threading.Lock()


def send(message):
    with writing:
        print(json.dumps(message), file=dispatcher.stdin, flush=True)


def start(activity, now):
    seconds, status = WORK[activity]
    report = {"event": activity, "status": status, "time": now + seconds}
    timer = threading.Timer(seconds / SPEED, send, [report])
    timer.daemon = True
    timer.start()


def with_spare_part():
    """The same plan, with another activity in place of the one that failed."""
    text = PLAN.read_text(encoding="utf-8")
    return re.sub(r"\bplace\b", "place spare", text)


for line in dispatcher.stdout:
    message = json.loads(line)
    kind = message["type"]
    if "reason" in message:
        print(f"{message['time']:5.2f} s  {kind:9} {message.get('event', ''):18} {message['reason']}", flush=True)

    if kind == "executed":
        activity, _, end = message["event"].rpartition(".")
        if end == "start" and activity in WORK:
            start(activity, message["sentAt"])
    elif kind == "failed":
        send({"type": "amend", "plan": with_spare_part()})
    elif kind == "refused":
        send({"type": "abort"})
    elif kind == "finished":
        failure = message["result"]["failure"]
        print(f"{message['state']}: {failure['message']}" if failure else "success")

sys.exit(dispatcher.wait())
