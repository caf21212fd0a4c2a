import errno
import os

import pytest

from orsched import InputError
from orsched.files.atomic import ensure_writable, write_atomically


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")
    return path


def test_text_is_written_as_utf8_and_nothing_else_is_left(plan):
    write_atomically(plan, "Θ\n")
    assert plan.read_bytes() == b"\xce\x98\n"
    assert list(plan.parent.iterdir()) == [plan]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_keeps_the_old_file(plan, monkeypatch, failure, raised):
    def fail(_):
        raise failure

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(plan, "new")
    assert plan.read_text() == "old"
    assert list(plan.parent.iterdir()) == [plan]


def test_a_private_file_stays_private(plan):
    plan.chmod(0o600)
    write_atomically(plan, b"new")
    assert plan.stat().st_mode & 0o777 == 0o600


def test_a_link_stays_a_link(plan):
    link = plan.with_name("latest.json")
    link.symlink_to(plan)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert plan.read_text() == "new"


def test_the_longest_file_name_can_be_written(tmp_path):
    write_atomically(tmp_path / ("n" * 255), "new")
    assert (tmp_path / ("n" * 255)).read_text() == "new"


def test_asking_changes_nothing(plan):
    ensure_writable(plan)
    ensure_writable(plan.with_name("other.json"))
    assert list(plan.parent.iterdir()) == [plan]
    assert plan.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (".", "it is a folder"),
        ("/", "it is a folder"),
        ("none/plan.json", "does not exist"),
        ("plan.json/plan.json", "does not exist"),
        ("n" * 300, "too long"),
        ("pipe", "not a regular file"),
    ],
    ids=range(6),
)
def test_an_unwritable_path_is_named_with_the_cause(plan, name, words):
    os.mkfifo(plan.with_name("pipe"))
    with pytest.raises(InputError, match=words) as caught:
        ensure_writable(plan.parent / name)
    assert caught.value.faults[0].file == str(plan.parent / name)
