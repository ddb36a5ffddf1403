import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from alm_engine.study.file import example, from_toml
from alm_engine.study.store import Store
from tests.browser.driver import Dashboard, free_port, serve
from tests.browser.provider import CLIENT, USER, identity_provider


def configure(home, port, provider):
    (home / ".streamlit").mkdir()
    (home / ".streamlit" / "secrets.toml").write_text(f"""
        [auth]
        redirect_uri = "http://127.0.0.1:{port}/oauth2callback"
        cookie_secret = "{"made up for this test " * 3}"
        client_id = "{CLIENT}"
        client_secret = "made up too"
        server_metadata_url = "{provider.url}/.well-known/openid-configuration"
    """)


def test_no_page_link_or_download_is_served_without_signing_in(browser, tmp_path):
    study = example("demo").with_values({"name": "Board paper"})
    link = f"studies?study={Store(tmp_path / 'studies.sqlite').share(study)}"
    port = free_port()
    with identity_provider() as provider:
        configure(tmp_path, port, provider)
        with serve(tmp_path, port, env={"NO_PROXY": "127.0.0.1"}) as server:
            user = Dashboard(browser, server)
            page, sign_in = user.page, user.page.get_by_role("link", name="Sign in")
            assert page.goto(f"{server.url}/{link}").status == 401

            provider.grants = False
            with page.expect_response(f"{server.url}/") as refused:
                sign_in.click()
            assert refused.value.status == 401

            provider.grants = True
            sign_in.click()
            page.wait_for_url(f"{server.url}/{link}")
            user.settle()
            assert page.get_by_text("Board paper").count()
            with page.expect_download() as saving:
                page.get_by_role("button", name="Download").click()
            download = saving.value
            assert from_toml(download.path().read_bytes()) == study

            # The same addresses, for a colleague who has not signed in.
            assert "/media/" in download.url
            assert user.context.request.get(download.url).ok
            with httpx.Client(base_url=server.url, trust_env=False) as visitor:
                for address in ("/", f"/{link}", "/frontier", download.url, "/_stcore/metrics"):
                    answer = visitor.get(address)
                    assert (answer.status_code, answer.text) == (401, "Sign in first.")
                assert visitor.get("/_stcore/health").status_code == 200
            with pytest.raises(InvalidStatus, match="403"):
                connect(f"ws://127.0.0.1:{port}/_stcore/stream", proxy=None)

            user.click("Save under this name")
            assert Store(tmp_path / "studies.sqlite").named()[0].author == USER
            page.get_by_role("button", name="Sign out").click()
            sign_in.wait_for()
            assert user.context.request.get(download.url).status == 401
            user.close()
