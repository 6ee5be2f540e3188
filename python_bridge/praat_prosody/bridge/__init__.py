"""What Praat's menu commands call.

How does a menu command reach Python? A Praat script cannot see a program's exit status or output, so the two sides
talk through files. Those of one request have names that start with the same PREFIX, in ~/.cache/praat-prosody.

1. The menu command is a script in plugin_prosody, such as prominence.praat. It shows its form, and builds a request
   with the procedures of procedures/bridge.praat: the form's fields as command-line flags, and what it wants back,
   such as `want=textgrid`. The selected objects are saved as PREFIX-in1, PREFIX-in2 and so on.
2. `@sendRequest` has procedures/run_python.praat write PREFIX-request.txt, with a key=value on each line, and start
   `python -m praat_prosody.bridge.supervisor PREFIX` with the Python that interpreter.txt names. Praat waits.
3. `supervisor` starts `worker` in a second process. If that takes over two seconds, it shows the `progress_window`,
   with a Stop button.
4. `worker` reads the request. `settings` adds the flags for those remembered settings that apply to it.
5. `answers` does what the request wants. It analyses the objects or runs a terminal command, or passes the request to
   `aligning`, `training`, `editor`, `folders`, `speaker_tiers` or `estimate`. The results gather in a
   `messages.Reply`.
6. `worker` writes the new objects as PREFIX-out1, PREFIX-out2 and so on, and last PREFIX-reply.txt: lines of
   key=value with the number of objects, their names and any error, then "text=" and the text for the Info window.
   If the worker crashed or was stopped, the supervisor writes a reply that says so. Then the supervisor ends.
7. `@sendRequest` goes on: it reads the reply and the objects, and has the files deleted. `@finish` shows the text
   and any error. If the reply has offer=whisper, the user is first asked whether `whisper_extra` may install that.

`exchange` names the files. It and `supervisor` import no third-party library, so that a broken installation gets a
reply too; for the same reason this module imports nothing.
"""
