"""The entry that the plugin calls: `python -m praat_prosody.cli.bridge PREFIX`.

Praat cannot see a program's exit status or output, so both sides talk through files whose names start with PREFIX.
PREFIX-request.txt has a key=value per line. PREFIX-reply.txt appears last, whatever happens: lines of key=value, then
"text=" and the text for the Info window. Objects for Praat are PREFIX-out1, PREFIX-out2 and so on.
"""

import sys
from collections import defaultdict
from pathlib import Path

from ..batch.workers import explain
from ..dependencies import require_parselmouth
from ..formats.atomic import write_atomically
from ..formats.text import read_text
from .bridge_messages import Reply, Request
from .start import short_lived


def main(prefix: str) -> None:
    reply = Reply()
    try:
        # The analyses are imported only here, so that a broken installation gets a reply too.
        require_parselmouth()
        from .bridge_answers import answer

        request: Request = defaultdict(list)
        for line in read_text(Path(f"{prefix}-request.txt"), "latin-1").split("\n"):
            key, _, value = line.partition("=")
            request[key].append(value)
        answer(request, reply)
        for number, (name, content) in enumerate(reply.objects, 1):
            write_atomically(Path(f"{prefix}-out{number}"), content)
            reply.values[f"name{number}"] = name
    except Exception as error:
        for number in range(1, len(reply.objects) + 1):
            Path(f"{prefix}-out{number}").unlink(missing_ok=True)
        reply = Reply(errors=[explain(error)])
    # Praat's error window holds 2000 letters.
    error_text = "\t".join("\n".join(reply.errors)[:1500].splitlines())
    values = {"objects": len(reply.objects), "error": error_text, **reply.values, "text": "\n".join(reply.text)}
    write_atomically(
        Path(f"{prefix}-reply.txt"), "".join(f"\n{k}={v}" for k, v in values.items()).encode("utf-16", "replace")
    )


if __name__ == "__main__":
    with short_lived():
        main(sys.argv[1])
