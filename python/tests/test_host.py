"""Java must not hang, crash or change the process that it runs in."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from archimax._java import user_options

START = "import archimax\nmodel = archimax.Model.parse('variables: 2')\n"


def run(script: str, **environment: str) -> "subprocess.CompletedProcess[str]":
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60,
                          env={**os.environ, **environment})


def test_a_forked_child_gets_an_error_at_once() -> None:
    result = run(START + """
import multiprocessing
with multiprocessing.get_context('fork').Pool(1) as pool:
    pool.apply(model.sample, (3,))""")
    assert "RuntimeError" in result.stderr and "spawn" in result.stderr


def test_a_forked_child_that_leaves_java_alone_can_end() -> None:
    script = START + "import gc, os\nif os.fork():\n    print(os.wait()[1], len(model.sample(3)))\ngc.collect()"
    assert run(script).stdout == "0 3\n"


def test_python_ends_if_a_thread_made_the_first_call() -> None:
    result = run("""import archimax, threading
thread = threading.Thread(target=lambda: print(len(archimax.Model.parse('variables: 2').sample(3))))
thread.start()
thread.join()""")
    assert (result.returncode, result.stdout) == (0, "3\n")


def test_signals_stay_pythons() -> None:
    kill = "import os, time\nos.kill(os.getpid(), 15)\ntime.sleep(20)"
    assert run(START + kill).returncode == -signal.SIGTERM
    assert run("import signal, sys\nsignal.signal(15, lambda *_: sys.exit(7))\n" + START + kill).returncode == 7


def test_an_earlier_class_path_is_kept(tmp_path: Path) -> None:
    script = f"import jpype\njpype.addClassPath({str(tmp_path)!r})\n{START}"
    assert str(tmp_path) in run(script + "print(jpype.java.lang.System.getProperty('java.class.path'))").stdout


@pytest.mark.parametrize("home", sorted(Path("/usr/lib/jvm").glob("*-25-*")))
def test_a_new_java_prints_nothing(home: Path) -> None:
    result = run(START + "model.sample(3)", JAVA_HOME=str(home))
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


def test_an_old_or_missing_java_is_named(tmp_path: Path) -> None:
    (tmp_path / "release").write_text('JAVA_VERSION="11.0.2"\n')
    old = f"import jpype\njpype.getDefaultJVMPath = lambda: {str(tmp_path / 'lib/server/libjvm.so')!r}\n"
    assert "needs Java 17 or later" in run(old + START).stderr and "is Java 11.0.2" in run(old + START).stderr
    missing = "import jpype\ndef none():\n    raise jpype.JVMNotFoundException()\njpype.getDefaultJVMPath = none\n"
    assert "none was found" in run(missing + START).stderr


def test_options_keep_their_backslashes(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("ARCHIMAX_OPTS", r'-Da=C:\temp "-Db=C:\a b"')
    assert user_options() == [r"-Da=C:\temp", r"-Db=C:\a b"]
