pytest_plugins = ["interpi.core.testing"]
