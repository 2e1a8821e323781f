"""`tune watch`: a web server for one result folder, which only this machine can reach, and only with its key."""

import logging
import secrets
import socket
from pathlib import Path

from tuner.inputs.errors import InputError, TunerError
from tuner.report.live import LiveReport, status
from tuner.report.markup import as_html
from tuner.targets.order import ARTIFACTS

try:
    import flask
    from werkzeug.serving import make_server
except ModuleNotFoundError:
    raise InputError("`tune watch` needs Flask: pip install 'ils-tuner[watch]'") from None

LOOPBACK = "127.0.0.1"
# Far too many to guess.
KEY_BYTES = 16


def application(report: LiveReport, key: str) -> flask.Flask:
    """Every path begins with the `key`, which keeps out the machine's other users."""
    app = flask.Flask(__name__, static_folder=None)
    app.config["TRUSTED_HOSTS"] = [LOOPBACK, "localhost"]  # else a web site could point its own name at this machine

    @app.get(f"/{key}/")
    def page() -> bytes:
        snapshot = report.snapshot()
        return as_html(snapshot.title, snapshot.body, snapshot.version).encode(errors="backslashreplace")

    @app.get(f"/{key}/news")
    def news() -> dict[str, str | None]:
        snapshot = report.snapshot()
        is_new = snapshot.version != flask.request.args.get("version")
        return {"version": snapshot.version, "status": status(snapshot), "body": snapshot.body if is_new else None}

    @app.get(f"/{key}/{ARTIFACTS}/<path:name>")
    def artifact(name: str) -> flask.Response:
        """A link that leads out of the folder is not followed, and a run's own page may run no script."""
        kept = report.folder.resolve() / ARTIFACTS
        if "\0" in name or not (path := (kept / name).resolve()).is_relative_to(kept):
            flask.abort(404)
        response = flask.send_from_directory(kept, path.relative_to(kept).as_posix())
        response.headers["Content-Security-Policy"] = "sandbox; default-src 'none'"
        return response

    @app.errorhandler(TunerError)
    @app.errorhandler(OSError)
    def unreadable(error: Exception) -> flask.Response:
        return flask.Response(str(error), 503, mimetype="text/plain")

    return app


def watch_folder(folder: Path, port: int) -> None:
    key = secrets.token_hex(KEY_BYTES)
    app = application(LiveReport(folder), key)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # else it prints a line for each request
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(f"port {port}: {error.strerror}; name another with --port, or leave that out") from None
    with listener:
        address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/{key}/"
        server = make_server(LOOPBACK, port, app, threaded=True, fd=listener.fileno())
        print(f"The live report is at {address}\nCtrl-C ends this, and leaves the job running.", flush=True)
        server.serve_forever()
