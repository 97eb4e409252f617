import errno
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from projects.store import changed_on_disk, load_study, save_study
from projects.store.adding import add_runs
from projects.store.recovery import Recovery, abandoned
from solvers.errors import InputError

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")


@pytest.fixture
def path(study, tmp_path):
    (tmp_path / "work").mkdir()
    save_study(study, tmp_path / "work" / "study.h5")
    return tmp_path / "work" / "study.h5"


def python(script, *arguments, **options):
    return subprocess.Popen([sys.executable, "-c", script, *map(str, arguments)], stdout=subprocess.PIPE, **options)


@posix
def test_a_save_killed_at_any_moment_leaves_the_old_study_or_the_new(path):
    script = """
import os, random, sys, time, filelock
from projects.store import load_study, save_study, writing
full = load_study(sys.argv[1]).study
chance = random.Random(1)
for _ in range(40):
    if not (child := os.fork()):
        while True:
            save_study(full.without("e"), sys.argv[1])
            save_study(full, sys.argv[1])
    time.sleep(chance.uniform(0.02, 0.12))
    os.kill(child, 9)
    os.wait()
    study = load_study(sys.argv[1]).study
    print(len(study.runs), len(study.experiments))
"""
    outcomes = python(script, path).communicate()[0]
    assert len(outcomes.splitlines()) == 40 and set(outcomes.splitlines()) == {b"5 0", b"6 1"}
    save_study(load_study(path).study, path)
    assert not list(path.parent.glob("*.tmp"))


@pytest.mark.parametrize(
    ("owner", "step"), [(Path, "write_bytes"), (os, "fsync"), (shutil, "copymode"), (os, "replace")]
)
def test_a_failure_at_each_step_keeps_the_old_file(study, path, monkeypatch, owner, step):
    def fail(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(owner, step, fail)
    with pytest.raises(InputError, match="no space left"):
        save_study(study.without("e"), path)
    assert path.read_bytes() == before and not list(path.parent.glob("*.tmp"))


@posix
@pytest.mark.parametrize(
    ("hindrance", "cause"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))", b"too large"),
        ("os.chmod('.', 0o555); os.getuid() or os.setuid(65534)", b"cannot be written"),
    ],
)
def test_a_full_disk_or_a_read_only_folder_keeps_the_old_file(path, hindrance, cause):
    script = f"""
import os, resource, sys, filelock
from projects.store import load_study, save_study, writing
from solvers.errors import InputError
study = load_study(sys.argv[1]).study
os.chdir(os.path.dirname(sys.argv[1]))
{hindrance}
try:
    save_study(study.without("e"), sys.argv[1])
except InputError as error:
    print(error)
"""
    before = path.read_bytes()
    assert cause in python(script, path).communicate()[0]
    path.parent.chmod(0o755)
    assert path.read_bytes() == before


@posix
def test_saving_keeps_permissions_and_follows_a_link(study, path, tmp_path):
    path.chmod(0o640)
    (link := tmp_path / "link.h5").symlink_to(path)
    save_study(study.without("e"), link)
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640 and not load_study(path).study.experiments


def test_two_windows_keep_each_others_runs(path, new_run):
    first, second = load_study(path), load_study(path)
    deleted, renamed = list(first.study.runs.values())[:2]
    save_study(first.study.with_runs([new_run(11), replace(renamed, name="Best")], "m"), path, first)
    assert changed_on_disk(path, second)
    saved = save_study(second.study.without(deleted.id).with_runs([new_run(12)], "m"), path, second)
    runs = load_study(path).study.runs
    assert sorted(run.seed for run in runs.values()) == [1, 2, 3, 4, 9, 11, 12]
    assert runs[renamed.id].name == "Best" and list(saved.study.runs) == list(runs) and not changed_on_disk(path, saved)


def test_a_model_changed_in_both_is_kept_twice(path, model):
    base = load_study(path)
    save_study(base.study.with_model(model.changed(notes="theirs"), "m"), path, base)
    saved = save_study(base.study.with_model(model.changed(notes="ours"), "m"), path, base)
    assert [each.notes for each in saved.study.models.values()] == ["ours", "theirs"] and len(saved.warnings) == 1


def test_a_deleted_model_returns_with_the_runs_that_another_added(path, model, new_run):
    base = load_study(path)
    add_runs(path, model, [new_run(20)])
    assert [run.seed for run in save_study(base.study.without("m"), path, base).study.runs_of("m")] == [20]


def test_commands_that_save_at_once_lose_nothing(tmp_path, model, new_run):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda seed: add_runs(tmp_path / "new.h5", model, [new_run(seed)]), range(12)))
    study = load_study(tmp_path / "new.h5").study
    assert len(study.models) == 1 and sorted(run.seed for run in study.runs.values()) == list(range(12))
    assert os.name != "posix" or [file.name for file in tmp_path.iterdir()] == ["new.h5"]


def test_a_file_that_was_damaged_meanwhile_is_left_alone(path):
    base = load_study(path)
    path.write_bytes(b"something else")
    with pytest.raises(InputError):
        save_study(base.study, path, base)
    assert path.read_bytes() == b"something else"


def test_unsaved_work_is_offered_only_after_a_crash(study, path, tmp_path, monkeypatch, everything):
    monkeypatch.setenv("KINGPOST_RECOVERY", str(tmp_path / "recovery"))
    script = """
import sys, time
from projects.store import load_study, recovery
(copy := recovery.Recovery()).keep(load_study(sys.argv[1]).study, sys.argv[1])
print(flush=True)
time.sleep(100)
"""
    (own := Recovery()).keep(study, None)
    with python(script, path) as window:
        window.stdout.readline()
        assert abandoned() == []
        window.kill()
    (left,) = abandoned()
    assert left.study_path == path and everything(left.load()) == everything(study)
    left.discard()
    own.discard()
    assert not list((tmp_path / "recovery").iterdir())
