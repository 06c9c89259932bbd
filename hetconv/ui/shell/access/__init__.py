"""Who may reach the server: host names, the team's password and signing in."""
