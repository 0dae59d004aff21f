pytest_plugins = [
    "tests.support.database",
    "tests.support.cast",
    "tests.support.clock",
    "tests.support.imports",
    "tests.support.browsers",
    "tests.support.tablet",
    "tests.support.servers",
]

SLOW_FIXTURES = {"browser", "live_server", "installation"}


def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker("slow")
