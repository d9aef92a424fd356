#!/usr/bin/env python3
"""Checks `domls fmt` on real files, and times it against `xmllint --format`.

    bench/fmt.py speed DOMLS [FILE...]     whole processes, with hyperfine; the five files by default
    bench/fmt.py corpus DOMLS [FOLDER...]  only white space changes, and only once
    bench/fmt.py corpus DOMLS --older OLD  also: what OLD's `fmt` writes passes `fmt --check`
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

FIVE = [
    "/usr/share/gir-1.0/Gio-2.0.gir",
    "/usr/share/khronos-api/gl.xml",
    "/usr/share/mime/packages/freedesktop.org.xml",
    "/usr/share/xml/iso-codes/iso_639-3.xml",
    "/usr/share/unicode/cldr/common/main/ru.xml",
]
CORPUS = ["/usr/share/xml/docbook/stylesheet/docbook-xsl", "/usr/share/unicode/cldr"]


def run(*command, data=None):
    return subprocess.run([str(part) for part in command], input=data, capture_output=True)


def without_space(data):
    return data.translate(None, b" \t\r\n")


def xmllint_reads(data):
    return run("xmllint", "--nonet", "--noout", "-", data=data).returncode == 0


def faults_in(path, options):
    """What is wrong with the formatting of one file; None if it does not load."""
    original = path.read_bytes()
    formatted = run(options.domls, "fmt", path)
    if formatted.returncode != 0:
        return ["loads, but is not formatted"] if run(options.domls, "check", path).returncode == 0 else None
    faults = []
    if without_space(formatted.stdout) != without_space(original):
        faults.append("more than white space has changed")
    if run(options.domls, "fmt", "--check", "-", data=formatted.stdout).returncode != 0:
        faults.append("formatting it again changes it")
    # It refuses some inputs too, whose entities are declared in other files.
    if not xmllint_reads(formatted.stdout) and xmllint_reads(original):
        faults.append("xmllint refuses the output")
    for style in [[], ["--width", "60", "--indent", "tab"]] if options.older else []:
        older = run(options.older, "fmt", *style, path)
        checked = run(options.domls, "fmt", *style, "--check", "-", data=older.stdout)
        if older.returncode == 0 and checked.returncode != 0:
            faults.append(f"the older output with {style} does not pass")
    return faults


def corpus(options):
    paths = [path for folder in options.paths or CORPUS for path in sorted(Path(folder).rglob("*"))]
    loaded = faulty = 0
    for path in filter(Path.is_file, paths):
        faults = faults_in(path, options)
        loaded += faults is not None
        if faults:
            faulty += 1
            print(f"{path}: {'; '.join(faults)}")
    print(f"{loaded} files load, and {faulty} of them have faults")
    return faulty > 0 or loaded == 0


def speed(options):
    print("| File | `domls fmt`, ms | `xmllint --format`, ms | Ratio |\n|---|---|---|---|")
    for path in map(Path, options.paths or FIVE):
        if (faults := faults_in(path, options)) != []:
            sys.exit(f"{path}: {faults or 'does not load'}")
        commands = [[options.domls, "fmt", str(path)], ["xmllint", "--nonet", "--format", str(path)]]
        with tempfile.NamedTemporaryFile() as report:
            hyperfine = ["hyperfine", "-N", "--warmup=2", f"--runs={options.runs}", "--export-json", report.name]
            run(*hyperfine, *map(shlex.join, commands)).check_returncode()
            results = json.loads(Path(report.name).read_text())["results"]
        ours, theirs = (1000 * result["median"] for result in results)
        print(f"| {path.name} | {ours:.1f} | {theirs:.1f} | {theirs / ours:.1f} |")
    return False


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
parser.add_argument("job", choices=["speed", "corpus"])
parser.add_argument("domls")
parser.add_argument("paths", nargs="*")
parser.add_argument("--older", metavar="OLD")
parser.add_argument("--runs", type=int, default=21)
arguments = parser.parse_args()
sys.exit({"speed": speed, "corpus": corpus}[arguments.job](arguments))
