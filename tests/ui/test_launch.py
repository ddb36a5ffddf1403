import pytest
import streamlit as st
from streamlit.runtime.secrets import Secrets
from streamlit.testing.v1.util import patch_config_options

from alm_engine.errors import InputError
from alm_engine.ui import launch, server
from alm_engine.ui.sign_in import exposure_warning


@pytest.mark.parametrize(
    ("address", "warns"),
    [
        *((address, False) for address in ("127.0.0.1", "localhost", "::1")),
        *((address, True) for address in ("0.0.0.0", "::", "192.0.2.1", "alm.example", None)),
    ],
)
def test_listening_beyond_loopback_without_sign_in_is_warned_of(address, warns, capsys):
    # Only the settings are built: nothing listens.
    with patch_config_options({"server.address": address, "secrets.files": []}):
        server.app_settings()
    assert ("without sign-in" in capsys.readouterr().err) == warns
    assert not exposure_warning(address, signs_in=True)


@pytest.mark.parametrize(
    ("secrets", "message"), [("[auth\n", "valid TOML"), ("[auth]\nclient_id='x'", "redirect_uri")]
)
def test_broken_sign_in_settings_stop_the_server(secrets, message, tmp_path, monkeypatch, capsys):
    path = tmp_path / "secrets.toml"
    path.write_text(secrets)
    fresh = Secrets()
    monkeypatch.setattr(st, "secrets", fresh)
    monkeypatch.setattr("streamlit.auth_util.secrets_singleton", fresh)
    settings = {"secrets.files": [str(path)], "server.fileWatcherType": "none"}
    with patch_config_options(settings), pytest.raises(SystemExit, match="2"):
        server.app_settings()
    assert message in capsys.readouterr().err


def test_a_bad_study_is_refused_before_the_server_starts():
    with pytest.raises(InputError, match="Did you mean 'demo'"):
        launch.launch("demoo")
