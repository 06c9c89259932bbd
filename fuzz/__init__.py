"""A seeded mutation fuzzer for the readers and the model loader. It is not a part of CI."""
