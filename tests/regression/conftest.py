def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="check the slow baselines too")
