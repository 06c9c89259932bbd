"""The suites that train phrase and dependency parsers."""
