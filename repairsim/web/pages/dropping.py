"""The place where files are dropped."""

from __future__ import annotations

from collections.abc import Awaitable, Callable

from anyio.to_thread import run_sync
from nicegui import events, ui

from repairsim.files import MOST_BYTES
from repairsim.language import Language
from repairsim.web import uploads
from repairsim.web.pages.frame import Alert, box, line
from repairsim.web.uploads import Files


def drop_zone(words: Language, label: str, take: Callable[[Files], Awaitable[None]]) -> None:
    async def receive(event: events.MultiUploadEventArguments) -> None:
        caption.set_text(words("Reading the files…"))
        with alert.catching():
            sent = [(file.name, await file.read()) for file in event.files]
            await take(await run_sync(uploads.received, sent))
        caption.set_text(label)

    def failed(event: events.GenericEventArguments) -> None:
        if event.args > MOST_BYTES:
            cause = words("A study may have up to {size} MB in all.", size=MOST_BYTES // 10**6)
        else:
            cause = words("Send them again. A folder must be packed as a .zip first.")
        alert.show(f"{words('The files were not taken.')} {cause}")

    # The size is left to the server: Quasar would send those files that fit, and drop the others.
    with box("drop"):
        caption = line(label)
        upload = ui.upload(multiple=True, auto_upload=True, on_multi_upload=receive)
        upload.add_slot("header", "<q-uploader-add-trigger />").parent.add_slot("list", "<span />")
    # Quasar ignores a file that it still lists. The browser clears that list itself, since a reset from
    # the server can overtake the answer to the upload, which it then aborts.
    forget = f"files.forEach((file) => runMethod({upload.id}, 'removeFile', [file]))"
    size = "files.reduce((sum, file) => sum + file.size, 0)"
    upload.on("uploaded", js_handler=f"({{files}}) => setTimeout(() => {forget})")
    upload.on("failed", failed, js_handler=f"({{files}}) => {{ emit({size}); setTimeout(() => {forget}) }}")
    alert = Alert(words)
