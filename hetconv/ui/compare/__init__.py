"""The parts of the Compare page and of the HTML report, and the view of two trees that other pages use."""
