"""Any page in the user's browser can send requests to 127.0.0.1. Only our own are answered."""

from flask import Response, abort, request

_HEADERS = {
    # Matplotlib's SVG has its styles inline.
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; style-src 'self'"
    " 'unsafe-inline'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def refuse_strangers() -> None:
    port, host = request.environ["SERVER_PORT"], request.headers.get("Host", "").lower()
    endings = (f":{port}", "") if port == "80" else (f":{port}",)
    is_ours = host in [name + end for name in ("127.0.0.1", "localhost") for end in endings]
    is_ours &= request.headers.get("Origin") in (None, f"http://{host}")
    # A link from elsewhere may open a page. An image, which sends no Origin, may start no work.
    if request.endpoint not in ("home", "page"):
        is_ours &= request.headers.get("Sec-Fetch-Site") in (None, "none", "same-origin")
    if not is_ours:
        abort(403, f"The workbench answers only its own page, at http://127.0.0.1:{port}/.")


def add_safety_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
