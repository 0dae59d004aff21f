pytest_plugins = [
    "tests.support.interpreter",
    "tests.support.database",
    "tests.support.migrated",
    "tests.support.cast",
    "tests.support.clock",
    "tests.support.imports",
    "tests.support.browsers",
    "tests.support.tablet",
    "tests.support.servers",
]

BROWSERS = {"browser", "webkit"}
FIXTURES_BY_MARK = {
    "browser": BROWSERS,
    "slow": {*BROWSERS, "live_server", "installation", "provider"},
    "database": {"db", "transactional_db", "live_server", "installation"},
}


def pytest_collection_modifyitems(items):
    for item in items:
        for mark, fixtures in FIXTURES_BY_MARK.items():
            if fixtures.intersection(item.fixturenames):
                item.add_marker(mark)
        if item.get_closest_marker("django_db"):
            item.add_marker("database")
