"""What runs in the browser, both in the app and in the HTML report."""
