"""What the client prints, how it exits, and what it leaves behind."""

import csv
import json
import os
import pty
import signal
import socket
from pathlib import Path

import pytest
from harness import cleave, finish, start, until

GOOD = "a,b,y\n1,2,0\n2,1,1\n3,5,0\n4,1,0\n1,1,1\n"


@pytest.mark.parametrize(
    ("contents", "flags", "expected"),
    [
        (None, [], ["t.csv: no such file"]),
        (GOOD + "1,2\n", [], ["t.csv:7:", "2", "3"]),
        (GOOD + "1,NaN,1\n", [], ["t.csv:7:", '"b"', "NaN"]),
        (GOOD.replace("y", "z"), [], ["t.csv:1:", '"y"', '"z"']),
        (GOOD.replace(",1\n", ",0\n"), ["--loss", "logistic"], ["t.csv", "class"]),
        (GOOD + "1,2,7\n", ["--loss", "logistic"], ["t.csv:7:", "class", '"7"']),
        (GOOD, ["--alpha", "-1"], ["--alpha is -1"]),
        (GOOD, ["--alpha", "nan"], ["--alpha is nan"]),
        (GOOD, ["--l1-ratio", "2"], ["--l1-ratio is 2"]),
        (GOOD, ["--loss", "cubic"], ['"cubic"', "squared, logistic"]),
        (GOOD, ["--tolerance", "0"], ["--tolerance is 0"]),
        (GOOD, ["--blocks", "0"], ["--blocks is 0"]),
        (GOOD, ["--workers", "0"], ["--workers is 0"]),
        (GOOD, ["--server", "nowhere"], ["HOST:PORT"]),
        (GOOD, ["--server", "127.0.0.1:1", "--workers", "1"], ["not both"]),
        (GOOD, ["--frobnicate"], ["--frobnicate", "cleave fit --help"]),
        (GOOD, ["--output", "absent/result.json"], ["absent/result.json", "No such file"]),
        (GOOD, ["--output", "./t.csv"], ["overwrite"]),
        (GOOD, ["--warm-start", "t.csv"], ["t.csv: cannot be read as a result", "line 1"]),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(tmp_path, contents, flags, expected):
    if contents:
        (tmp_path / "t.csv").write_text(contents)
    done = cleave("fit", "t.csv", "--target", "y", "--json", *flags, expect=2, cwd=tmp_path)
    assert done.stdout == ""
    for part in expected:
        assert part in done.stderr


def test_an_unreachable_server_exits_3_and_is_named(small_fit):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        silent.listen()
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        assert address in cleave(*small_fit, "--server", address, expect=3).stderr


def test_commands_that_need_a_server_say_so(small_fit):
    for command in (["jobs"], ["submit", *small_fit]):
        assert "CLEAVE_SERVER" in cleave(*command, expect=2).stderr


@pytest.mark.parametrize("program", ["cleave", "cleave-server", "cleave-worker"])
def test_help_has_examples_and_the_version_has_the_name(program):
    assert "Example" in finish(start(program, "--help")).stdout
    assert finish(start(program, "--version")).stdout.startswith(f"{program} 0.")


def test_the_summary_the_result_file_and_the_trace_agree(small_fit, tmp_path):
    done = cleave(*small_fit, "--output", tmp_path / "result.json", "--trace", tmp_path / "trace.csv")
    result = json.loads((tmp_path / "result.json").read_text())
    with open(tmp_path / "trace.csv") as file:
        trace = list(csv.DictReader(file))
    assert done.stdout.startswith("optimal")
    assert f"{result['objective']:.10g}" in done.stdout
    assert [int(line["iteration"]) for line in trace] == list(range(1, result["iterations"] + 1))
    assert float(trace[-1]["objective"]) == result["objective"]
    assert len(done.stderr.splitlines()) == result["iterations"]
    assert "\x1b" not in done.stderr


def test_names_stay_text(tmp_path):
    (tmp_path / "t.csv").write_text(GOOD.replace("a,b", '"say ""hi""\\",\x1b[31m温度'))
    done = cleave("fit", tmp_path / "t.csv", "--target", "y", "--output", tmp_path / "result.json")
    assert "\x1b" not in done.stdout
    assert list(json.loads((tmp_path / "result.json").read_text())["coefficients"][0]) == ['say "hi"\\', "\x1b[31m温度"]


def test_a_terminal_gets_one_live_line(small_fit):
    reader, terminal = pty.openpty()
    cleave(*small_fit, stderr=terminal, env={"TERM": "xterm"})
    shown = ""
    while not shown.endswith("\r\x1b[K"):
        shown += os.read(reader, 1 << 16).decode()
    os.close(reader)
    os.close(terminal)
    assert shown.count("iteration") > 2
    assert "\n" not in shown


def processes_using(directory):
    found = []
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            if str(directory).encode() in command.read_bytes():
                found.append(int(command.parent.name))
        except OSError:
            continue
    return found


@pytest.fixture
def waiting_client(tmp_path):
    """A client with a temporary cluster, waiting for its data on standard input."""
    reader, writer = os.pipe()
    client = start(
        "cleave", "fit", "/dev/stdin", "--target", "y", "--workers", 2, stdin=reader, env={"TMPDIR": tmp_path}
    )
    os.close(reader)
    until(lambda: len(processes_using(tmp_path)) == 3)
    with open(writer, "w") as data:
        yield client, data
    finish(client)


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_temporary_cluster_leaves_nothing(waiting_client, tmp_path, signal_number):
    client, _ = waiting_client
    client.send_signal(signal_number)
    if client.wait() != -signal.SIGKILL:
        assert client.returncode == 130
        assert not processes_using(tmp_path)
    until(lambda: not processes_using(tmp_path))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("contents", "exit_status"), [(GOOD, 0), (GOOD + "1\n", 2)])
def test_a_temporary_cluster_that_ends_leaves_nothing(waiting_client, tmp_path, contents, exit_status):
    client, data = waiting_client
    data.write(contents)
    data.close()
    assert client.wait() == exit_status
    assert not processes_using(tmp_path)
    assert not list(tmp_path.iterdir())
