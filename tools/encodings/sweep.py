#!/usr/bin/env python3
"""Writes src/encoding/disputed.txt: what iconv or the JDK reads otherwise than domls writes it.

It needs cargo, JDK 17 or later, and the iconv of glibc.
"""

import ctypes
import itertools
import subprocess
import sys
import textwrap
import unicodedata
from pathlib import Path

HERE = Path(__file__).resolve().parent

# iconv knows these only by another name. xmllint gets them from ICU.
ICONV_NAMES = {
    "ISO-8859-8-I": "ISO-8859-8",
    "MacRoman": "MACINTOSH",
    "x-mac-cyrillic": "MAC-CYRILLIC",
    "IBM00858": "IBM858",
    "windows-950": "CP950",
    "windows-949": "UHC",
    "KS_C_5601-1987": "UHC",
}

libc = ctypes.CDLL(None)
libc.iconv_open.restype = ctypes.c_ssize_t


def iconv_reader(name):
    """A function from bytes to text, or to None if they are refused."""
    handle = libc.iconv_open(b"UTF-8", ICONV_NAMES.get(name, name).encode())
    if handle == -1:
        sys.exit(f"iconv does not know {name}")
    handle, ref = ctypes.c_void_p(handle), ctypes.byref

    def read(data):
        size = 4 * len(data) + 16
        out = ctypes.create_string_buffer(size)
        source, left = ctypes.c_char_p(data), ctypes.c_size_t(len(data))
        target, room = ctypes.c_void_p(ctypes.addressof(out)), ctypes.c_size_t(size)
        libc.iconv(handle, ref(source), ref(left), ref(target), ref(room))
        libc.iconv(handle, None, None, ref(target), ref(room))
        return None if left.value else out.value.decode()

    return read


def misread_by_iconv(name, codes):
    read = iconv_reader(name)
    characters = list(codes)
    for start in range(0, len(characters), 64):
        batch = characters[start : start + 64]
        if read(b" ".join(codes[c] for c in batch)) != " ".join(batch):
            yield from (c for c in batch if read(codes[c]) != c)
    # In windows-1255 and windows-1258, iconv joins a mark to the letter before it.
    if len(codes) < 256:
        for mark in filter(unicodedata.combining, codes):
            alone = [c for c in codes if read(codes[c]) == c]
            if any(read(codes[c] + codes[mark]) != c + mark for c in alone):
                yield mark


def ranges(numbers):
    for _, run in itertools.groupby(enumerate(sorted(numbers)), lambda it: it[1] - it[0]):
        first, *rest = (number for _, number in run)
        yield f"{first:X}-{rest[-1]:X}" if rest else f"{first:X}"


def output_of(*command, given=None):
    return subprocess.run(
        command, input=given, cwd=HERE, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


def main():
    listing = output_of("cargo", "run", "--quiet", "--release")
    encodings = {}
    for line in listing.splitlines():
        first, _, code = line.partition(" ")
        if code:
            codes[chr(int(first, 16))] = bytes.fromhex(code)
        else:
            codes = encodings[first] = {}
    disputed = {name: set(map(ord, misread_by_iconv(name, it))) for name, it in encodings.items()}
    for line in output_of("java", "Misread.java", given=listing).splitlines():
        name, number = line.split()
        disputed[name].add(int(number))
    # ICU, which reads this one for xmllint, takes 0x7F for U+001A.
    disputed["IBM00858"].add(0x7F)
    entries = ["Made by tools/encodings/sweep.py. Do not edit."]
    for name, numbers in disputed.items():
        if numbers:
            print(f"{name}: {len(numbers)} of {len(encodings[name])}")
            entry = f"{name}: {' '.join(ranges(numbers))}"
            entries.append(textwrap.fill(entry, 100, break_on_hyphens=False))
    (HERE / "../../src/encoding/disputed.txt").write_text("\n\n".join(entries) + "\n")


main()
