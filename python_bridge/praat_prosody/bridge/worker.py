"""Answering one request of the plugin: `python -m praat_prosody.bridge.worker PREFIX`. `supervisor.py` starts this.

The docstring of the `bridge` package describes the files. The reply appears last, whatever happens.
"""

import sys
from collections import defaultdict

from .. import progress
from ..batch.workers import explain
from ..cli.start import short_lived
from ..dependencies import require_parselmouth
from ..errors import ProsodyError
from ..formats.atomic import write_atomically
from .exchange import Exchange


def main(prefix: str) -> None:
    """Answer the request whose files start with `prefix`. An error becomes the reply."""
    exchange = Exchange(prefix)
    try:
        with progress.report_to(exchange.progress):
            _answer(exchange)
    except Exception as error:
        exchange.remove("out")
        exchange.write_reply([explain(error)])


def _answer(exchange: Exchange) -> None:
    # The libraries are imported only here, so that a broken installation gets a reply too.
    require_parselmouth()
    from ..formats.text import read_text
    from .messages import Reply, Request
    from .settings import answer_with_settings
    from .whisper_extra import install_whisper, should_offer

    request: Request = defaultdict(list)
    for line in read_text(exchange.request, "latin-1").split("\n"):
        key, _, value = line.partition("=")
        request[key].append(value)
    reply = Reply()
    if request["install"]:
        install_whisper()
    try:
        answer_with_settings(request, reply)
    except ProsodyError as error:
        reply = Reply(errors=[str(error)])
    if should_offer(reply.errors):
        reply.values["offer"] = "whisper"
    for number, (name, content) in enumerate(reply.objects, 1):
        write_atomically(exchange.object_file(number), content)
        reply.values[f"name{number}"] = name
    exchange.write_reply(reply.errors, reply.text, reply.values, len(reply.objects))


if __name__ == "__main__":
    with short_lived():
        main(sys.argv[1])
