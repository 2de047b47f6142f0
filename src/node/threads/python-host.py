"""Runs a policy written in Python, and speaks JSON Lines for it. It needs only the standard library."""
import json
import os
import select
import sys
import types

INFINITY = float("inf")
PATH = sys.argv[1]
LOOKS_BEFORE_SLEEP = 100 if hasattr(os, "sched_yield") else 0

# The conversation gets descriptors of its own, so that nothing the policy prints or reads can disturb it.
questions = os.fdopen(os.dup(0), "rb")
answers = os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.stdout = sys.stderr

decode = json.JSONDecoder().decode
# NumPy's numbers are not JSON's, but they convert.
encode = json.JSONEncoder(allow_nan=False, default=float).encode
shown = set()


def exchange(line):
    answers.write(line.encode() + b"\n")
    answers.flush()
    return receive()


def receive():
    # Waking a process that sleeps can take longer than a whole decision.
    for _ in range(LOOKS_BEFORE_SLEEP):
        if select.select([questions], [], [], 0)[0]:
            break
        os.sched_yield()
    line = questions.readline()
    if not line:
        sys.exit()
    return decode(line.decode())


class Given(dict):
    """A view or a run: plain data, and the rest as attributes, which may be read as keys too."""

    plan = None

    def random(self):
        return exchange('{"ask":"random"}')

    def imagine(self):
        return exchange('{"ask":"imagine"}')

    def __missing__(self, key):
        if key in ("plan", "random", "imagine"):
            return getattr(self, key)
        raise KeyError(key)


def unbound(record, key, value=INFINITY):
    if record[key] is None:
        record[key] = value


def complaint(error):
    """Shows a traceback the first time that it comes, since it may come in every run."""
    import traceback

    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
    places = [(frame.filename, frame.lineno) for frame in frames]
    key = (type(error), *places)
    if key not in shown:
        shown.add(key)
        stack = error.__traceback__
        while stack and stack.tb_frame.f_code.co_filename == __file__:
            stack = stack.tb_next
        traceback.print_exception(type(error), error, stack)
    lines = [line for file, line in places if file == PATH]
    return encode({"error": f"{type(error).__name__}: {error}" + (f" ({PATH}:{lines[-1]})" if lines else "")})


def load():
    name = os.path.splitext(os.path.basename(PATH))[0]
    module = types.ModuleType(name if name not in sys.modules else "policy_" + name)
    module.__file__ = os.path.abspath(PATH)
    sys.modules[module.__name__] = module
    sys.argv, sys.path[0] = [PATH], os.path.dirname(module.__file__)
    with open(PATH, "rb") as source:
        exec(compile(source.read(), PATH, "exec"), module.__dict__)
    return module


def begin(module, run):
    """Gives the function to ask in this run."""
    if "plan" in run:
        Given.plan = run["plan"]
        for constraint in Given.plan["constraints"]:
            unbound(constraint, "min", -INFINITY)
            unbound(constraint, "max")
    if "random" in sys.modules:
        sys.modules["random"].seed(f"{run['run']} {run['seed']}")
    begun = module.begin(Given(run, plan=Given.plan)) if hasattr(module, "begin") else None
    return begun if callable(begun) else module.policy


def spelled(answer):
    if isinstance(answer, dict) and answer.get("at") == INFINITY:
        return "null"
    try:
        return encode(answer)
    except (TypeError, ValueError):
        return encode(repr(answer))


def serve():
    receive()
    try:
        module = load()
    except Exception as error:
        return exchange(complaint(error))
    if not callable(getattr(module, "policy", None) or getattr(module, "begin", None)):
        return exchange(encode({"error": "it must define a function policy(view)"}))

    answer, policy = "null", None
    while True:
        view = Given(exchange(answer))
        unbound(view, "deadline")
        for window in view["enabled"]:
            unbound(window, "latest")
        try:
            if "begin" in view:
                policy = begin(module, view.pop("begin"))
            answer = spelled(policy(view))
        except Exception as error:
            answer = complaint(error)


serve()
