import os
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, Phase, settings

import fishsheets
from fishsheets._cli import main

settings.register_profile(
    "seeded",
    phases=[Phase.explicit, Phase.generate],
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has everything installed, so there a skip means that something is broken."""
    report = yield
    if report.skipped and os.environ.get("FISHSHEETS_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"skipped, which CI does not allow: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The built workbook of an example. Tests edit copies of it."""
    built = {}

    def workbook(name):
        if name not in built:
            folder = tmp_path_factory.mktemp(name)
            built[name] = fishsheets.build(fishsheets.new(name, folder), folder / f"{name}.xlsx").path
        return built[name]

    return workbook


@pytest.fixture(scope="session")
def blue_whiting(example):
    return example("zonal")


@pytest.fixture
def run(capsys):
    """The command line, in this process. Any exception that escapes it fails the test."""

    def command(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=out, err=err)

    return command
