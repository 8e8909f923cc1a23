"""The addresses: a job's page, each view on it, a view's downloads, and uploading."""

import contextlib
import json
import mimetypes
import threading
from collections.abc import Iterator
from itertools import chain
from typing import Any

from flask import Flask, Response, abort, render_template, request, stream_with_context
from werkzeug.exceptions import HTTPException

from optiwall import limits
from optiwall.commands.init import template_text
from optiwall.files.disk import recording_inputs
from optiwall.reports.document import report_of
from optiwall.reports.page import TEMPLATE_OPTIONS
from optiwall.text.errors import InputError, unknown
from optiwall.text.notes import Note, Say, as_flag, naming_options
from optiwall.version import VERSION
from optiwall.workbench.downloads import download
from optiwall.workbench.forms import LINK, Field, as_mark, with_labels
from optiwall.workbench.guard import add_safety_headers, refuse_strangers
from optiwall.workbench.jobs.design import DESIGN
from optiwall.workbench.jobs.job import Page, View
from optiwall.workbench.jobs.laboratory import LABORATORY
from optiwall.workbench.jobs.schedule import SCHEDULE
from optiwall.workbench.jobs.wall import WALL
from optiwall.workbench.readings import TEMPLATES
from optiwall.workbench.state import State, in_brief
from optiwall.workbench.uploads import TOO_LARGE, Uploads, name_of

JOBS = {job.name: job for job in (DESIGN, SCHEDULE, WALL, LABORATORY)}
# One request at a time for each view, so that a slow search never holds up an edit of a wall.
_TURNS = {view.name: threading.Lock() for job in JOBS.values() for view in job.views}


def _job(name: str) -> Page:
    return JOBS.get(name) or abort(404, "There is no such page.")


def _view(job: Page, name: str) -> View:
    views = {view.name: view for view in job.views}
    return views.get(name) or abort(404, "There is no such page.")


def _fields(job: Page, state: State) -> list[Field]:
    return [field for group in job.form(state) for field in group.fields]


def _refuse_unknown(state: State, fields: list[Field]) -> None:
    names = [field.name for field in fields]
    for name in state.values.keys() - set(names):
        raise unknown("field", name, names)


def _stop_if_unwanted(*_: object) -> None:
    if request.environ["waitress.client_disconnected"]():
        abort(409, "A newer edit has taken its place.")


@contextlib.contextmanager
def _turn(view: View) -> Iterator[None]:
    with _TURNS[view.name]:
        _stop_if_unwanted()
        yield


def _pieces(job: Page, view: View, state: State, fields: list[Field]) -> Iterator[dict[str, str]]:
    """The view's HTML, and then that of its late figure."""
    run = view.run(state)
    report = report_of(run.result, view.is_in_full)
    values: dict[str, Any] = {
        "job": job,
        "view": view,
        "state": state,
        "run": run,
        "report": report,
    }
    html = render_template(f"{view.name}.html", **values | view.shown(state, run, report))
    yield {"html": with_labels(state.uploads.by_own_names(html), fields, LINK)}
    if view.late:
        yield {"late": render_template("late.html", drawn=view.late(state, run))}


def _shown_problem(problem: Note, view: View, state: State, fields: list[Field]) -> dict[str, str]:
    """The message, and the field to show it beside: its own, or else the view's main input."""
    name = problem.field
    if name == "rooms" and state.text("rooms_file"):
        name = "rooms_file"
    if name not in {field.name for field in fields} or view.needs == "pin":
        name = next((source for source in view.sources if state.text(source)), "")
    if name == "rooms" and problem.code is Say.MISSING:
        return {
            "field": name,
            "message": "Which building is the wall in? Choose the nearest.",
            "asks": "yes",
        }
    return {"field": name, "message": with_labels(state.uploads.by_own_names(problem), fields)}


def _attachment(name: str, content: str | bytes) -> Response:
    response = Response(
        content, mimetype=mimetypes.guess_type(name)[0] or "application/octet-stream"
    )
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


def warm_up(pages: Flask, uploads: Uploads) -> None:
    """Loads the kernels, libraries and fonts before the first edit needs them."""
    views = [(job, job.views[0]) for job in (DESIGN, WALL)]
    with pages.app_context(), contextlib.ExitStack() as stack:
        for turn in _TURNS.values():
            stack.enter_context(turn)
        for job, view in views:
            list(_pieces(job, view, State.of(job.start.items(), uploads), []))


def site(uploads: Uploads) -> Flask:
    mimetypes.add_type("text/javascript", ".js")  # Windows may have it as plain text
    pages = Flask("optiwall.workbench")
    pages.jinja_options = TEMPLATE_OPTIONS
    pages.jinja_env.globals.update(
        jobs=JOBS, version=VERSION, largest=limits.FILE_BYTES, too_large=TOO_LARGE
    )
    pages.jinja_env.globals.update(name_of=name_of, in_brief=in_brief)
    pages.jinja_env.filters["lines"] = str.splitlines
    pages.config["MAX_CONTENT_LENGTH"] = limits.FILE_BYTES
    pages.before_request(refuse_strangers)
    pages.after_request(add_safety_headers)

    def asked(job: Page) -> State:
        pairs, is_narrow = request.args.items(multi=True), "Narrow-Screen" in request.headers
        return State.of(
            pairs, uploads, is_narrow=is_narrow, form=job.form, stop_if_unwanted=_stop_if_unwanted
        )

    @pages.get("/")
    def home() -> Any:
        return page(DESIGN.name)

    @pages.get("/<job_name>")
    def page(job_name: str) -> Any:
        job = _job(job_name)
        state = asked(job) if request.args else State.of(job.start.items(), uploads)
        groups = job.form(state)
        known = {field.name for group in groups for field in group.fields}
        strays = [name for name in state.values if name not in known]
        return render_template("page.html", job=job, state=state, groups=groups, strays=strays)

    @pages.get("/<job_name>/<view_name>")
    def result(job_name: str, view_name: str) -> Any:
        """Lines of JSON. Bad input is an answer like any other, and so no error of HTTP's."""
        state = asked(job := _job(job_name))
        view, fields = _view(job, view_name), _fields(job, state)
        try:
            _refuse_unknown(state, fields)
            if view.needs and not state.text(view.needs):
                return {"html": ""}
            pieces = _pieces(job, view, state, fields)
            with _turn(view), naming_options(as_mark):
                first = next(pieces)
        except InputError as error:
            return {"problems": [_shown_problem(p, view, state, fields) for p in error.problems]}
        lines = (f"{json.dumps(piece)}\n" for piece in chain([first], pieces))
        return Response(stream_with_context(lines), mimetype="application/jsonl")

    @pages.get("/<job_name>/<view_name>/<name>")
    def file(job_name: str, view_name: str, name: str) -> Response:
        state = asked(job := _job(job_name))
        view = _view(job, view_name)
        _refuse_unknown(state, _fields(job, state))
        with _turn(view), recording_inputs() as inputs, naming_options(as_flag):
            text = download(view.run(state), name, inputs)
        if text is None:
            abort(404, "There is no such file.")
        return _attachment(name, uploads.by_own_names(text) if isinstance(text, str) else text)

    @pages.get("/templates/<kind>.csv")
    def template(kind: str) -> Response:
        if kind not in TEMPLATES:
            abort(404, "There is no such file.")
        return _attachment(f"{kind}.csv", template_text(f"{kind}.csv"))

    @pages.post("/uploads")
    def upload() -> Any:
        return {"ticket": uploads.add(request.args.get("name", ""), request.get_data())}

    @pages.errorhandler(InputError)
    def refused(error: InputError) -> Response:
        return Response(uploads.by_own_names(str(error)), 400, mimetype="text/plain")

    @pages.errorhandler(HTTPException)
    def failed(error: HTTPException) -> Response:
        own_fault = "This is a fault in optiwall, not in your input. The terminal has the details."
        message = own_fault if error.code == 500 else error.description
        return Response(message, error.code, mimetype="text/plain")

    return pages
