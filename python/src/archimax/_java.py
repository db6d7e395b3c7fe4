"""Starts Java inside this process, once, and keeps it from disturbing its host."""

from __future__ import annotations

import functools
import gc
import os
import re
import shlex
import threading
from pathlib import Path
from typing import Any

import jpype
import jpype.config

OLDEST_JAVA = 17
_JARS = Path(__file__).parent / "jars"
_DEBIANS_JAR = Path("/usr/share/java/org.jpype.jar")
_NEEDED = f"archimax needs Java {OLDEST_JAVA} or later"
_REMEDY = "Install it, and set JAVA_HOME to its folder"
_starting = threading.Lock()
_started = False
_forked = False


def java_class(name: str) -> Any:
    """A class of the package org.archimax.cli. The first call starts Java."""
    global _started
    if _forked:
        raise RuntimeError("Java does not work in a process that was forked after it had started. Start the workers "
                           "with multiprocessing.get_context('spawn'), or use threads")
    with _starting:
        if not _started:
            _start()
            _started = True
    return _loaded(name)


@functools.lru_cache(maxsize=None)
def _loaded(name: str) -> Any:
    return jpype.JClass("org.archimax.cli." + name)


def user_options() -> list[str]:
    """The words of ARCHIMAX_OPTS. Quotes keep spaces in a word, and a backslash is an ordinary character."""
    words = shlex.shlex(os.environ.get("ARCHIMAX_OPTS", ""), posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    return list(words)


def _options() -> list[str]:
    chosen = " ".join(os.environ.get(key, "") for key in ("ARCHIMAX_OPTS", "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"))
    marks = "host" if re.search("Use.*GC", chosen) else "host|gc"
    text = (_JARS / "jvm.options").read_text(encoding="utf-8")
    return re.findall(f"^(?:#(?:{marks}) )?(-.*)$", text, re.MULTILINE) + user_options()


def _require_version(version: str, place: str) -> None:
    """Versions before 9 start with "1.", so they also count as too old."""
    if int(re.split(r"\D", version)[0]) < OLDEST_JAVA:
        raise RuntimeError(f"{_NEEDED}, and {place} is Java {version}. {_REMEDY}")


def _jvm_path() -> str:
    """An old Java would refuse the options, so its version is read from its file "release" before it starts."""
    try:
        path: str = jpype.getDefaultJVMPath()
    except (jpype.JVMNotFoundException, jpype.JVMNotSupportedException, OSError) as missing:
        raise RuntimeError(f"{_NEEDED}, and none was found. {_REMEDY}") from missing
    for folder in list(Path(path).resolve().parents)[:5]:
        if (folder / "release").is_file():
            for version in re.findall(r'^JAVA_VERSION="(\d.*)"', (folder / "release").read_text(), re.MULTILINE):
                _require_version(version, str(folder))
    return path


def _start() -> None:
    jars = [str(jar) for jar in sorted(_JARS.glob("*.jar"))]
    if jpype.isJVMStarted():
        _require_version(str(jpype.JClass("java.lang.System").getProperty("java.version")), "the running JVM")
        for jar in jars:
            jpype.addClassPath(jar)
        return
    # JPype keeps a jar of its own beside its package. Debian moves that jar, and its JPype then does not find it.
    has_own_jar = (Path(jpype.__file__).parent.parent / "org.jpype.jar").exists()
    support = [str(_DEBIANS_JAR)] if not has_own_jar and _DEBIANS_JAR.exists() else []
    earlier = [entry for entry in jpype.getClassPath().split(os.pathsep) if entry]
    jpype.startJVM(_jvm_path(), *_options(), interrupt=False, classpath=jars + earlier + support)
    if threading.current_thread() is not threading.main_thread():
        # At exit, Java would wait for this thread for ever. Its next call attaches it again, as a daemon.
        jpype.JClass("java.lang.Thread").detach()


def _after_fork() -> None:
    """The child has none of Java's threads, so a shutdown or a garbage collection of Java would wait for ever."""
    global _forked
    if jpype.isJVMStarted():
        _forked = True
        jpype.config.onexit = False
        gc.callbacks[:] = [hook for hook in gc.callbacks if getattr(hook, "__module__", None) != "_jpype"]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
