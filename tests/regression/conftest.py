def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="check the quick baselines alone")
