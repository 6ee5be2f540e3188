"""Aligning Praat's objects."""

from pathlib import Path

from ..batch.workers import Failure, guarded
from ..cli.flags import Parser
from ..formats.source import Source
from ..formats.textgrid.files import textgrid_bytes
from ..option_fields import take
from ..pipeline import one_thread
from ..pipeline.alignment import align_recording
from ..prepare.options import ALIGN_GROUPS, AlignOptions
from ..speech.loading import read_labelling
from .editor import add_steps_between
from .messages import Reply, Request, sources_in_turn


def align_objects(request: Request, arguments: list[str], reply: Reply) -> None:
    """Align each recording of the request with its transcript.

    The request wants either "aligned", a new TextGrid, or "aligned changes" for the one in the editor.
    """
    parser = Parser(prog="praat-prosody align", usage="Further options", add_help=False)
    parser.add_options(*ALIGN_GROUPS)
    if "--help" in arguments:
        reply.text.append(parser.format_help())
        return
    options = take(AlignOptions, vars(parser.parse(arguments)))

    def align(source: Source) -> None:
        with one_thread():
            aligned = align_recording(source, options, read_labelling(source, options))
        name = aligned.name
        if request["want"] == ["aligned"]:
            reply.add_text_object(name, textgrid_bytes(aligned.grid, Path(name)).decode())
        elif aligned.sets:
            add_steps_between(aligned.before, aligned.after, name, reply)
        reply.add_report(f'"{name}"', [aligned.description, *(f"Notice: {notice}" for notice in aligned.notices)])

    for source in sources_in_turn(request):
        if isinstance(failure := guarded(align, source), Failure):
            reply.errors.append(failure.message)
