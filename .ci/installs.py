"""Install repairsim as users do, into empty environments outside the checkout.

python .ci/installs.py wheel     build a wheel, install it, and run the demo
python .ci/installs.py git       the same from the git URL of the last commit
python .ci/installs.py oldest    run the tests on the lowest version allowed of each dependency
"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]


def run(folder, program, *arguments, status=0, cwd=None):
    command = [folder / "env" / "bin" / program, *arguments]
    done = subprocess.run(command, cwd=cwd or folder, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"{done.stdout}{done.stderr}\n{command} ended with {done.returncode}")
    return done.stdout + done.stderr


def expect(holds, what):
    if not holds:
        sys.exit(f"Not so: {what}")


def try_out(folder):
    (folder / "simulation.py").write_text("raise SystemExit('a module of the user was imported')")
    run(folder, "repairsim", "demo", "--out", "results", "--lang", "ru", "--replications", "2")
    expect("Решение" in (folder / "results" / "report.html").read_text("utf-8"), "the report is translated")
    run(folder, "repairsim", "init", "gearbox-idef0")
    study = "gearbox-idef0/study.yaml"
    run(folder, "repairsim", "check", study)
    large = ["--vary", "investment=1..999", "--maximize", "npv"]
    for extra, words in {
        "web": ["serve"],
        "cluster": ["run", study, "--scheduler", "unused"],
        "search": ["optimize", study, *large],
    }.items():
        expect(f"[{extra}]" in run(folder, "repairsim", *words, status=2), f"{words[0]} names its extra")
    (home,) = folder.glob("env/lib/*/site-packages")
    tracked = subprocess.check_output(["git", "ls-files", "repairsim"], cwd=PROJECT, text=True).splitlines()
    missing = [name for name in tracked if not (home / name).exists()]
    expect(not missing, f"all files are installed; missing are {missing}")


def wheel(folder):
    run(folder, "pip", "wheel", "--no-deps", "--wheel-dir", "dist", PROJECT)
    run(folder, "pip", "install", *folder.glob("dist/*.whl"))
    try_out(folder)


def git(folder):
    run(folder, "pip", "install", f"git+{PROJECT.as_uri()}")
    try_out(folder)


def oldest(folder):
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]

    def install(bounds, *others):
        run(folder, "pip", "install", *(each.replace(">=", "==") for each in bounds), *others)

    def test(*options):
        print(run(folder, "pytest", "-q", "-n", "auto", *options, cwd=PROJECT).splitlines()[-1])

    install([*project["dependencies"], *extras["cluster"], *extras["search"]], *extras["test"], "-e", PROJECT)
    test("--ignore-glob", "*/test_web*")
    install(extras["web"])  # it brings newer versions of some of the others
    test(*PROJECT.glob("tests/repairsim/test_web*"))


if __name__ == "__main__":
    for name in sys.argv[1:] or sys.exit(__doc__):
        with tempfile.TemporaryDirectory() as scratch:
            venv.create(Path(scratch) / "env", with_pip=True)
            {"wheel": wheel, "git": git, "oldest": oldest}[name](Path(scratch))
        print(f"{name}: installed and tried")
