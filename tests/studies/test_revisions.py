import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import budget, run, run_json, run_process

READS = budget("y = x", x="readings: {file: run.csv}")


def git(*arguments):
    identity = ["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *identity, *arguments], check=True, capture_output=True, text=True).stdout.strip()


def commit():
    for arguments in (["init"], ["add", "."], ["commit", "-m", "first"]):
        git(*arguments)


def plain(value, name="y"):
    return f"title: About {name}\n" + budget(f"{name} = {name}1", **{f"{name}1": f"value: {value}, standard: 1"})


def change(path):
    return run_json("diff", path, "--rev", "HEAD")["differences"][0]["estimate_change"]


def test_a_revision_reads_its_own_data_and_chained_files(write):
    write("lab/run.csv", "1\n3\n")
    write("lab/ref.yaml", plain(10))
    write("lab/top.yaml", budget("y = x + s", x="readings: {file: run.csv}", s="from: ref.yaml"))
    commit()
    write("lab/run.csv", "2\n4\n")
    write("lab/ref.yaml", plain(20))
    assert change("lab/top.yaml") == 11


@pytest.mark.parametrize(
    ("link", "target", "asked"), [("now.yaml", "{}/b.yaml", "now.yaml"), ("now", "{}", "now/b.yaml")]
)
def test_a_link_leads_where_it_led_then(write, link, target, asked):
    write("2025/b.yaml", plain(10))
    write("2026/b.yaml", plain(13))
    Path(link).symlink_to(target.format(2025))
    commit()
    Path(link).unlink()
    Path(link).symlink_to(target.format(2026))
    assert change(asked) == 3


def test_a_budget_from_standard_input_reads_the_revisions_data(write):
    write("run.csv", "1\n3\n")
    commit()
    write("run.csv", "2\n4\n")
    done = run_process("diff", "-", "--rev", "HEAD", "-f", "json", input=READS.encode())
    assert json.loads(done.stdout)["differences"][0]["estimate_change"] == 1


def test_gits_filters_apply(write):
    write(".gitattributes", "*.csv filter=back\n")
    write("run.csv", "12\n14\n")
    write("b.yaml", READS)
    git("init")
    for way in ("clean", "smudge"):
        git(
            "config",
            f"filter.back.{way}",
            f'"{sys.executable}" -c "import sys; sys.stdout.write(sys.stdin.read()[::-1])"',
        )
    commit()
    assert change("b.yaml") == 0


def test_in_the_hook_of_a_worktree(write, monkeypatch):
    write("lab/b.yaml", plain(10))
    commit()
    git("worktree", "add", "other")
    write("other/lab/b.yaml", plain(12))
    monkeypatch.chdir("other")
    monkeypatch.setenv("GIT_DIR", git("rev-parse", "--absolute-git-dir"))
    assert change("lab/b.yaml") == 2


def test_a_repository_apart_from_its_files(write, monkeypatch):
    write("lab/b.yaml", plain(10))
    commit()
    Path(".git").rename("store")
    write("lab/b.yaml", plain(12))
    monkeypatch.setenv("GIT_DIR", "store")
    assert change("lab/b.yaml") == 2


def test_a_submodule_is_read_at_the_commit_that_was_recorded(write, monkeypatch):
    write("lab/standards/ref.yaml", plain(10))
    write("lab/top.yaml", budget("y = s", s="from: standards/ref.yaml"))
    with monkeypatch.context() as inside:
        inside.chdir("lab/standards")
        commit()
    commit()
    write("lab/standards/ref.yaml", plain(14))
    git("-C", "lab/standards", "commit", "-am", "second")
    assert [each["estimate_change"] for each in run_json("diff", "lab", "--rev", "HEAD")["differences"]] == [4, 4]


def test_gits_own_message_is_shown(write):
    write("b.yaml", plain(10))
    commit()
    done = run("diff", "b.yaml", "--rev", "nowhere")
    assert (done.exit_code, "Git says: fatal" in done.stderr) == (2, True)


def test_a_renamed_budget_is_followed_with_its_data_and_a_new_one_passes(write):
    write("old/run.csv", "1\n3\n")
    write("old/b.yaml", READS)
    commit()
    Path("old").rename("new")
    write("new/run.csv", "2\n4\n")
    assert change("new/b.yaml") == 1
    done = run("diff", write("c.yaml", plain(1, "c")), "--rev", "HEAD", "--fail-over", "5 %")
    assert (done.exit_code, "This budget is new." in done.stdout) == (0, True)
    assert run("diff", "missing.yaml", "--rev", "HEAD").exit_code == 2


@pytest.fixture
def pull_request(write):
    for name in ("same", "moved", "changed", "gone"):
        write(f"lab/{name}.yaml", plain(10, name))
    write("lab/other.yaml", "jobs: {}\n")
    commit()
    Path("lab/moved.yaml").rename("lab/renamed.yaml")
    Path("lab/gone.yaml").unlink()
    Path("lab/other.yaml").unlink()
    write("lab/changed.yaml", plain(11, "changed"))
    write("lab/added.yaml", plain(1, "added"))


@pytest.mark.usefixtures("pull_request")
def test_a_folder():
    done = run("diff", "lab", "--rev", "HEAD")
    assert (done.exit_code, "5 budgets: 1 added, 1 changed, 1 removed, 2 unchanged." in done.stdout) == (0, True)
    data = run_json("diff", "lab", "--rev", "HEAD")
    found = {
        data["sides"][each["side"]]["file"]: (each["change"], each["estimate_change"]) for each in data["differences"]
    }
    assert found == {
        "lab/added.yaml": ("added", None),
        "lab/changed.yaml": ("compared", 1),
        "lab/renamed.yaml": ("compared", 0),
        "lab/same.yaml": ("compared", 0),
        "lab/gone.yaml": ("removed", None),
    }
    done = run("diff", "lab", "--rev", "HEAD", "--fail-over", "5 %")
    assert (done.exit_code, done.stderr.count("error[requirement]")) == (1, 2)
    assert run("diff", "lab", "--rev", "HEAD", "--fail-over", "5 %", "-f", "junit").stdout.count("`gone` is gone") == 2


@pytest.mark.usefixtures("pull_request")
@pytest.mark.parametrize("format", ["csv", "markdown", "latex", "html", "xlsx", "junit", "dsi"])
@pytest.mark.parametrize("path", ["lab", "lab/added.yaml"])
def test_sides_with_no_budget_in_every_format(path, format):
    assert run("diff", path, "--rev", "HEAD", "-f", format, "-o", "out").exit_code == 0


def test_a_clone_of_ucalc_is_not_the_laboratorys(write):
    write("b.yaml", plain(1))
    for name in ("pyproject.toml", "ucalc/version.py", "budgets/broken.yaml"):
        write(f"tools/ucalc/{name}", "")
    assert run("check", "--strict", ".").exit_code == 0
    assert run("check", "tools/ucalc").exit_code == 2
