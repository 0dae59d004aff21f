pytest_plugins = [
    "tests.support.database",
    "tests.support.cast",
    "tests.support.imports",
    "tests.support.browsers",
    "tests.support.tablet",
    "tests.support.servers",
]
