import os
import stat
import subprocess
import sys

import pytest

from derive import InputError
from derive.core.files import write_atomically, write_together


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_text("old")
    return tmp_path / "old"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_link_is_written_through(old, link):
    link(old, other := old.with_name("other"))
    write_atomically(other, "new")
    assert old.read_text() == "new" and other.samefile(old)
    assert sorted(os.listdir(old.parent)) == ["old", "other"]


def test_a_link_to_nothing_gets_its_target_and_a_loop_is_refused(tmp_path):
    (tmp_path / "link").symlink_to("sub/target")
    write_atomically(tmp_path / "link", "new")
    assert (tmp_path / "sub/target").read_text() == "new"
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError, match="cannot write"):
        write_atomically(tmp_path / "loop", "new")
    assert (tmp_path / "loop").is_symlink()


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_permissions_are_kept_and_the_date_is_not(old, mode):
    old.chmod(mode)
    os.utime(old, (0, 0))
    write_atomically(old, "new")
    assert (stat.S_IMODE(old.stat().st_mode), old.read_text()) == (mode, "new")
    assert old.stat().st_mtime > 0


def test_a_new_file_has_the_usual_permissions_and_any_legal_name(old):
    write_atomically(new := old.with_name("n" * 255), "new")
    assert new.stat().st_mode == old.stat().st_mode


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_a_read_only_file_is_refused(old):
    old.chmod(0o444)
    with pytest.raises(InputError, match="Permission denied"):
        write_atomically(old, "new")
    assert old.read_text() == "old"


def test_a_pipe_is_written_into(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        write_atomically(pipe, "new")
        assert reader.read() == "new" and pipe.is_fifo()


def test_redirected_standard_output_is_not_replaced(old):
    code = "from derive.core.files import *; write_atomically(Path('/dev/stdout'), 'a'); print('b')"
    with old.open("a") as output:
        subprocess.run([sys.executable, "-c", code], stdout=output, check=True)
    assert old.read_text() == "oldab\n"


def test_files_written_together_stay_as_they_were_if_one_cannot_be_written(old):
    with pytest.raises(InputError, match="directory"):
        write_together({old: "new", old.parent: "new"})
    assert old.read_text() == "old" and os.listdir(old.parent) == ["old"]
