"""A mock OpenID Connect provider on loopback, which signs one test user in."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

CLIENT = "alm"
USER = "Test user"


class _Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        if address.path == "/authorize":
            query = dict(parse_qsl(address.query))
            server.nonce = query["nonce"]
            outcome = {"code": "granted"} if server.grants else {"error": "access_denied"}
            back = f"{query['redirect_uri']}?{urlencode(outcome | {'state': query['state']})}"
            self.send_response(302)
            self.send_header("Location", back)
            self.end_headers()
        elif address.path == "/keys":
            self._send({"keys": [server.key.as_dict(private=False)]})
        else:
            self._send(
                {
                    "issuer": server.url,
                    "authorization_endpoint": f"{server.url}/authorize",
                    "token_endpoint": f"{server.url}/token",
                    "jwks_uri": f"{server.url}/keys",
                }
            )

    def do_POST(self):
        server, now = self.server, int(time.time())
        self.rfile.read(int(self.headers["Content-Length"]))
        claims = {"iss": server.url, "aud": CLIENT, "sub": "1", "iat": now, "exp": now + 600}
        claims |= {"nonce": server.nonce, "name": USER}
        token = jwt.encode({"alg": "RS256", "kid": "test"}, claims, server.key)
        self._send({"access_token": "token", "token_type": "Bearer", "id_token": token})

    def _send(self, content):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(content).encode())

    def log_message(self, *_):
        pass


@contextmanager
def identity_provider():
    """Set `.grants` to False to have it turn the user away."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Provider) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.key = RSAKey.generate_key(2048, {"kid": "test"})
        server.grants = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
