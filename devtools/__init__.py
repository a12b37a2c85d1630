"""The demo, the benchmark, and the checks that need a real Home Assistant."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INTEGRATION = ROOT / "custom_components" / "signboard"
