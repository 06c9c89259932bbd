"""What is around every page: the server, the session, the header and the address."""
