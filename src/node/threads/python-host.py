"""Runs a policy written in Python, and speaks JSON Lines for it. It needs only the standard library."""
import json
import os
import select
import sys
import types

try:
    from resource import RUSAGE_SELF, getrusage
except ImportError:  # Windows has no such module.
    getrusage = None

INFINITY = float("inf")
# Tells the processes that the policy starts its module's name and file.
MODULE_VARIABLE = "REHEARSE_POLICY_MODULE"

decode = json.JSONDecoder().decode
# NumPy's numbers are not JSON's, but they convert.
encode = json.JSONEncoder(allow_nan=False, default=float).encode
shown = set()


class Spinner:
    """Polls for the next question, because waking a process that sleeps can take longer than a whole decision.

    Polling pays only if the question comes soon and no other process wants the core. Each time that it does not pay,
    twice as many questions go by before the next try.
    """

    MOST_LOOKS = 100
    MOST_SKIPS = 1024
    # Each success shrinks the penalty by this factor. So polling dies out if more than about 1 try in 50 fails.
    FORGIVENESS = 0.985

    def __init__(self, has_come, count_preemptions):
        self.has_come = has_come
        self.count_preemptions = count_preemptions
        self.penalty = 0
        self.skips_left = 0

    def wait(self):
        if self.skips_left >= 1:
            self.skips_left -= 1
        elif self.spin():
            self.penalty *= self.FORGIVENESS
        else:
            self.skips_left = self.penalty = min(2 * self.penalty + 1, self.MOST_SKIPS)

    def spin(self):
        """Returns whether it paid."""
        preemptions = self.count_preemptions()
        for _ in range(self.MOST_LOOKS):
            if self.has_come():
                return True
            os.sched_yield()
            if self.count_preemptions() != preemptions:
                break
        return False


class Conversation:
    """Takes over standard input and output, so that nothing the policy prints or reads can disturb the protocol."""

    def __init__(self):
        self.questions = os.fdopen(os.dup(0), "rb")
        self.answers = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        self.spinner = None
        if getrusage and hasattr(os, "sched_yield"):
            self.spinner = Spinner(
                lambda: select.select([self.questions], [], [], 0)[0], lambda: getrusage(RUSAGE_SELF).ru_nivcsw
            )

    def exchange(self, line):
        self.answers.write(line.encode() + b"\n")
        self.answers.flush()
        return self.receive()

    def receive(self):
        if self.spinner:
            self.spinner.wait()
        line = self.questions.readline()
        if not line:
            sys.exit()
        return decode(line.decode())


class Given(dict):
    """A view or a run: plain data, and the rest as attributes, which may be read as keys too."""

    plan = None

    def random(self):
        return conversation.exchange('{"ask":"random"}')

    def imagine(self):
        return conversation.exchange('{"ask":"imagine"}')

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
    name = os.path.splitext(os.path.basename(PATH))[0].replace(".", "_")
    module = types.ModuleType(name if name not in sys.modules else "policy_" + name)
    module.__file__ = os.path.abspath(PATH)
    sys.modules[module.__name__] = module
    os.environ[MODULE_VARIABLE] = encode([module.__name__, module.__file__])
    sys.argv, sys.path[0] = [PATH], os.path.dirname(module.__file__)
    with open(PATH, "rb") as source:
        exec(compile(source.read(), PATH, "exec"), module.__dict__)
    return module


class PolicyFinder:
    """Lets a process that the policy has started import the policy's module, whatever its file is called."""

    @staticmethod
    def find_spec(wanted, *_):
        name, file = decode(os.environ[MODULE_VARIABLE])
        return spec_from_file_location(name, file, loader=SourceFileLoader(name, file)) if wanted == name else None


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
    conversation.receive()
    try:
        module = load()
    except Exception as error:
        return conversation.exchange(complaint(error))
    if not callable(getattr(module, "policy", None) or getattr(module, "begin", None)):
        return conversation.exchange(encode({"error": "it must define a function policy(view)"}))

    answer, policy = "null", None
    while True:
        view = Given(conversation.exchange(answer))
        unbound(view, "deadline")
        for window in view["enabled"]:
            unbound(window, "latest")
        try:
            if "begin" in view:
                policy = begin(module, view.pop("begin"))
            answer = spelled(policy(view))
        except Exception as error:
            answer = complaint(error)


if __name__ == "__main__":
    PATH = sys.argv[1]
    conversation = Conversation()
    serve()
elif __name__ == "__mp_main__":
    # Unless `multiprocessing` forks, it runs this file again in each process that it starts.
    from importlib.machinery import SourceFileLoader
    from importlib.util import spec_from_file_location

    sys.meta_path.insert(0, PolicyFinder)
