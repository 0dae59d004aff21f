pytest_plugins = ["tests.support.cast", "tests.support.browsers"]
