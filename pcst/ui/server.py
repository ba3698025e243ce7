"""Start Streamlit in this process."""

from pathlib import Path

from pcst.ui import precompile


def serve(script: Path, address: str, port: int | None, browser: bool | None) -> None:
    """Run until interrupted. The other settings are in `.streamlit` beside the script."""
    from streamlit.web import cli

    precompile.start()
    settings = {
        "server.address": address,
        # Told no address to show, Streamlit asks a public service for this machine's.
        "browser.serverAddress": "localhost" if address in ("0.0.0.0", "::") else address,
        "browser.gatherUsageStats": False,
        "server.port": port,
        "server.headless": None if browser is None else not browser,
    }
    flags = [f"--{name}={value}" for name, value in settings.items() if value is not None]
    cli.main(["run", str(script), *flags], prog_name="streamlit")
