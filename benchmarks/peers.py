"""Other systems' results on the same files. They were measured once, and are not rerun here."""

#: Labelled F1 by system and task.
CONVERSION_F1 = {
    "PAD, given the source's own head table": {"wsj": 95.0},
    "PAD as published": {"wsj": 87.3, "craft": 59.4, "gum": 47.5},
    "Niu, Wang and Wu, on Charniak's 200-best lists": {"wsj": 93.1, "gum": 78.9},
    "Charniak's parser alone": {"wsj": 85.3, "gum": 81.7},
    "dep2con 0.2.2, best label mapping": {"gum": 54.9},
}

#: On wsj, with one core of an AMD EPYC: training seconds, and sentences converted per second.
CONVERSION_SPEED = {
    "PAD, given the source's own head table": (115, 275),
    "Niu, Wang and Wu, on Charniak's 200-best lists": (3.5, 3.6),
}
