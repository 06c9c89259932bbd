"""Stands in front of the whole server, so that no page, socket, upload or download can miss the check."""

from collections.abc import Collection
from contextlib import suppress
from functools import partial
from html import escape
from importlib.resources import files
from string import Template
from urllib.parse import parse_qs, quote, urlencode

from starlette.datastructures import Headers
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from hetconv.ui.shell.access.password import PASS_SECONDS, Password, Role
from hetconv.ui.shell.address import answers_to

SIGN_OUT_PATH = "/sign-out"
#: With this parameter, any address asks an annotator for the lead's password.
AS_LEAD = "as-lead"
#: The media type of a download that was made for a lead. Nobody else gets it, even with its address.
LEADS_FILE = "application/x-hetconv-lead"
_FORM = files(__package__).joinpath("sign_in.html").read_text(encoding="utf-8")
_FORM_TYPE = "application/x-www-form-urlencoded"
_LONGEST_FORM = 4096
#: WebSocket's code for a connection that is closed by policy.
_SIGNED_OUT = 1008
_UNKNOWN_HOST = "This server does not answer to that name. Whoever runs it can add one with --allow-host."


def pass_cookie(port: int) -> str:
    """Browsers share a host's cookies among its ports."""
    return f"hetconv_pass_{port}"


class Gate:
    """ASGI middleware. The sign-in form shows at the address that was asked for, so links keep working."""

    def __init__(self, app: ASGIApp, names: Collection[str], password: Password | None, port: int) -> None:
        self._app = app
        self._names = names
        self._password = password
        self._cookie = pass_cookie(port)
        #: The way to each live connection's browser, with the pass that opened it.
        self._sockets: dict[Send, str] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        handler = self._app if scope["type"] == "lifespan" else await self._handler(scope, receive)
        await handler(scope, receive, send)

    async def _handler(self, scope: Scope, receive: Receive) -> ASGIApp:
        connection = HTTPConnection(scope)
        is_socket = scope["type"] == "websocket"
        if not answers_to(connection.headers.get("host", ""), self._names):
            return WebSocketClose() if is_socket else PlainTextResponse(_UNKNOWN_HOST, 403)
        if self._password is None:
            return self._app
        shown_pass = connection.cookies.get(self._cookie, "")
        role = self._password.role_of(shown_pass)
        if is_socket:
            return partial(self._until_signed_out, shown_pass) if role else WebSocketClose()
        if scope["path"] == SIGN_OUT_PATH:
            return await self._sign_out(shown_pass, self._password)
        if scope["method"] == "POST" and connection.headers.get("content-type") == _FORM_TYPE:
            return await self._sign_in(Request(scope, receive), self._password)
        wants_lead = _wants_lead(connection, self._password)
        if role == Role.LEAD:
            return RedirectResponse(_address(connection), 303) if wants_lead else self._app
        return self._without_leads_files if role and not wants_lead else _form(connection, self._password)

    async def _without_leads_files(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_refused = False

        async def guarded_send(message: Message) -> None:
            nonlocal is_refused
            if message["type"] == "http.response.start":
                is_refused = (
                    Headers(raw=[*message.get("headers", ())]).get("content-type", "").startswith(LEADS_FILE)
                )
            if not is_refused:
                await send(message)

        await self._app(scope, receive, guarded_send)
        if is_refused:
            await PlainTextResponse("Only a lead can download this.", 403)(scope, receive, send)

    async def _until_signed_out(self, shown_pass: str, scope: Scope, receive: Receive, send: Send) -> None:
        """A live connection, which carries nothing more either way once it has left `_sockets`."""

        async def guarded_receive() -> Message:
            message = await receive()
            return message if send in self._sockets else {"type": "websocket.disconnect", "code": _SIGNED_OUT}

        async def guarded_send(message: Message) -> None:
            if send in self._sockets:
                await send(message)

        self._sockets[send] = shown_pass
        try:
            await self._app(scope, guarded_receive, guarded_send)
        finally:
            self._sockets.pop(send, None)

    async def _end(self, shown_pass: str, password: Password) -> None:
        password.end(shown_pass)
        ended = [send for send, its_pass in self._sockets.items() if its_pass == shown_pass]
        for send in ended:
            del self._sockets[send]
        for send in ended:
            with suppress(OSError, RuntimeError):  # The browser has closed it first.
                await send({"type": "websocket.close", "code": _SIGNED_OUT})

    async def _sign_out(self, shown_pass: str, password: Password) -> Response:
        await self._end(shown_pass, password)
        response = RedirectResponse("/", 303)
        response.delete_cookie(self._cookie)
        return response

    async def _sign_in(self, request: Request, password: Password) -> Response:
        body = b""
        async for chunk in request.stream():
            body += chunk
            if len(body) > _LONGEST_FORM:
                return _form(request, password, "That is too long for a password.")
        guess = parse_qs(body.decode(errors="replace")).get("password", [""])[0]
        role = await password.role_for(guess)
        if role != Role.LEAD and _wants_lead(request, password):
            return _form(request, password, "That is not the lead's password.")
        if role is None:
            return _form(request, password, "That is not the password.")
        response = RedirectResponse(_address(request), 303)
        is_tls = "https" in (request.scope["scheme"], request.headers.get("x-forwarded-proto"))
        # A browser has one pass at a time, so that signing out ends all of its tabs.
        shown_pass = request.cookies.get(self._cookie, "")
        if password.role_of(shown_pass) != role:
            await self._end(shown_pass, password)
            response.set_cookie(
                self._cookie, password.new_pass(role), PASS_SECONDS, httponly=True, secure=is_tls
            )
        return response


def _wants_lead(connection: HTTPConnection, password: Password) -> bool:
    return password.has_lead and AS_LEAD in connection.query_params


def _address(connection: HTTPConnection) -> str:
    """Where the browser was going."""
    # With two slashes in front, the path would name another site.
    path = "/" + quote(connection.scope["path"].lstrip("/"))
    query = urlencode([pair for pair in connection.query_params.multi_items() if pair[0] != AS_LEAD])
    return f"{path}?{query}" if query else path


def _form(connection: HTTPConnection, password: Password, complaint: str = "") -> Response:
    label, back = "Your team's password", ""
    if _wants_lead(connection, password):
        label, back = "The lead's password", f'<a href="{escape(_address(connection))}">Go back</a>'
    elif password.has_lead:
        label += ", or the lead's"
    page = Template(_FORM).substitute(label=label, complaint=complaint, back=back)
    return HTMLResponse(page, 401, {"Cache-Control": "no-store", "X-Frame-Options": "DENY"})
