"""Niu, Wang and Wu (2009): the searches, the retraining loop and Tables 2 to 7."""
