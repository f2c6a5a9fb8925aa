"""Seeded damage to a file: to its bytes, its words and its lines."""

import re

_WORDS = (
    *(
        "",
        "0",
        "-1",
        "1",
        "2.5",
        "1e400",
        "1e-400",
        "1e15",
        "nan",
        "inf",
        "-inf",
        "99999",
        "9" * 30,
    ),
    *("9" * 5000, "null", "true", "NA", "[]", "{}", '""', "[[]]", "x", "é", "²", "٣", "東京", "−"),
    *"\"'#%,;:=|&()[]{}<>!*-.\\\n\t\0",
)
HUGE = {
    "a long word": "k" * 200_000,
    "a deep key": "a." * 1500 + "a",
    "a very deep key": "a." * 100_000 + "a",
    "a long number": "9" * 20_000,
    "a number too large for a float": "9" * 400,
    "a long fraction": "0." + "1" * 200_000,
    "a long hexadecimal number": "0x" + "f" * 20_000,
    "a long number in base 60": "1:" * 100_000 + "1",
}
_WORD = re.compile(rb'"[^"\n]*"|[\w.+-]+|\S')


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 1, 2, 4])):
        data = rng.choice([_words, _words, _words, _lines, _bytes])(data or b" ", rng)
    return data


def _words(data, rng):
    words = list(_WORD.finditer(data)) or [re.match(b"", data)]
    word = rng.choice(words)
    new = rng.choice(
        [rng.choice(_WORDS).encode(), rng.choice(_WORDS).encode(), rng.choice(words)[0]]
    )
    if rng.random() < 0.05:  # long and deep enough to show a slow pattern or a recursion
        new = (new[:4] + rng.choice([b"", b" ", b","])) * 20_000
    elif rng.random() < 0.1:
        new = rng.choice([*HUGE.values()]).encode()
    return data[: word.start()] + new + data[rng.choice([word.end()] * 3 + [word.start()]) :]


def _lines(data, rng):
    lines = data.split(b"\n")
    taken = lines[(at := rng.randrange(len(lines)))]
    if rng.random() < 0.6:
        del lines[at]
    if rng.random() < 0.6:
        lines.insert(rng.randint(0, len(lines)), taken)
    return b"\n".join(lines)


def _bytes(data, rng):
    at = rng.randrange(len(data))
    return rng.choice(
        [
            data[:at],
            data[at:],
            data[:at] + rng.randbytes(1) + data[at + 1 :],
            data[:at] + rng.randbytes(1) + data[at + 1 :],
            data[:at] + data[at + rng.randint(1, 20) :],
            data.decode("latin-1").encode("utf-16")[: 2 * at + 1],
        ]
    )
