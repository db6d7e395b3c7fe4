"""Times a small and a large sample from Python, and the large one from Java in the same process."""
import timeit
from collections.abc import Callable
from pathlib import Path

import archimax
import jpype

LARGE = 1_000_000
FILE = Path(__file__).with_name("model.yaml")


def milliseconds(call: Callable[[], object], repeats: int) -> str:
    return f"{1000 * min(timeit.repeat(call, number=1, repeat=repeats)):.2f} ms"


model = archimax.read(FILE)
print("Python, 10 rows:", milliseconds(lambda: model.sample(10, seed=1), 2000))
print("Python, a million rows:", milliseconds(lambda: model.sample(LARGE, seed=1), 15))

with jpype.JClass("org.archimax.Archimax").create() as runtime:
    law = runtime.copula(jpype.JClass("org.archimax.model.Model").parse(FILE.read_text()))
    print("Java, a million rows:", milliseconds(lambda: law.sample(LARGE, 1), 15))
    print("Java, the same into new columns:",
          milliseconds(lambda: law.sampleInto(jpype.JDouble[len(model.variables), LARGE], 0, 1), 15))
