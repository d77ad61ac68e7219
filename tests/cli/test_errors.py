"""Bad usage and bad input: status 2 and one line that gives the cause."""

import re
import resource
from pathlib import Path

import pytest
from cli_support import DOT_PRODUCT, refusal, run, skip_under_sanitizers, write_json


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("slove LOOP", "did you mean 'solve'"),
        ("LOOP", "did you mean 'solve /"),
        ("solve", "missing operand"),
        ("solve LOOP LOOP", "loopfold batch"),
        ("solve LOOP --timelimit=3", "did you mean '--time-limit'"),
        ("solve LOOP --csv", "no option '--csv'"),
        ("solve LOOP --time-limit", "--time-limit"),
        ("solve LOOP --time-limit -1", "--time-limit must be a number of seconds"),
        ("solve LOOP --threads 0", "--threads must be an integer from 1 to"),
        ("solve LOOP --method fast", "--method must be one of auto, ims"),
        ("solve LOOP -o --json", "--output needs a value"),
        ("solve LOOP --json=false", "json"),
        ("solve LOOP --ii 3 --min-ii 4", "at least 4 and at most 3"),
        ("solve missing.json", "missing.json"),
        ("solve .", "director|folder"),
        ("verify - -", "only once"),
        ("bound LOOP --method ims", "--method must be one of mii"),
        ("batch LOOP --json --csv", "one of --json and --csv"),
        ("batch LOOP --jobs many", "--jobs must be an integer"),
        ("batch LOOP --resume", "--resume needs -o"),
        ("batch .", "no loops"),
        ("generate LOOP --operations 3", "take no FILE"),
        ("completion csh", "bash, zsh or fish"),
    ],
)
def test_bad_usage(words, cause):
    assert re.search(cause, refusal(*(DOT_PRODUCT if w == "LOOP" else w for w in words.split())))


def test_no_arguments_shows_the_help_as_an_error():
    assert run(status=2).stderr == run("--help").stdout


def test_bad_input_gives_file_and_place():
    Path("loop.json").write_text('{\n  "operations": [}\n')
    assert "loop.json:2:" in refusal("solve", "loop.json")


@pytest.mark.parametrize("name", ["-loop.json", "[a,b]", "solve", "é ü.json"])
def test_any_file_name_can_be_given(name):
    Path(name).write_text(DOT_PRODUCT.read_text())
    assert "optimal" in run("solve", "--", name).stdout


@pytest.mark.parametrize("command", ["solve", "bound", "explain", "emit", "batch"])
@pytest.mark.parametrize(("amount", "status"), [(1, 0), (2, 1), (-1, 2)])
def test_names_cannot_control_the_terminal(command, amount, status):
    name = "a\x1b[2J\x9b\r\u202e"
    loop = {
        "name": name,
        "resources": [{"name": name, "capacity": 1}],
        "operations": [{"name": name, "uses": [{"resource": name, "amount": amount}]}],
    }
    done = run(command, write_json(Path("\x1b.json"), loop), status=status, text=False)
    assert not set((done.stdout + done.stderr).decode()) & set("\x1b\x9b\r\u202e")


def cap_memory_and_time():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


OVER_LIMIT = {
    "nested.json": '{"operations": ' + "[" * 1_000_000,
    "magnitude.json": '{"operations": [{"name": "a", "duration": 1e18}]}',
    "tasks.dzn": "n_res=1; rcap=[1]; n_tasks=2000000000; rreq=[|1|]; n_prec=0; prec=[||];",
    "nested.mlir": "module {" * 100_000,
}


@pytest.mark.parametrize("name", [*OVER_LIMIT, "huge.json", "/dev/zero"])
def test_input_over_the_limits_is_refused_within_caps(name):
    skip_under_sanitizers()
    if name in OVER_LIMIT:
        Path(name).write_text(OVER_LIMIT[name])
    elif name == "huge.json":
        with Path(name).open("wb") as sparse:
            sparse.truncate(1 << 33)
    message = refusal("solve", name, preexec_fn=cap_memory_and_time)
    assert name in message
    assert "out of memory" not in message
